"""The evidence p(data), and Bayes factors. Start at evidence.py."""
