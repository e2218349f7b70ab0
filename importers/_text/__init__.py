"""What the readers of tables, lists and networks share: lines, names, signs and relations."""
