"""What pathgraph keeps in an AnnData: the attached pathways and the runs."""
