"""Which gene a name stands for: the shipped gene tables, users' ID maps and the matching of variables."""
