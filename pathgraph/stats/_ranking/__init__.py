"""Ranking sets of genes: did they change, and did they change more than other genes?"""
