"""The objects in R's and MATLAB's files. Start at objects.py."""
