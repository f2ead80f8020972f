"""What is proven without making an array: run sizes that are ruled out, and lower bounds on the
GWLP. Such a lexicographic lower bound is called a *floor*.
"""
