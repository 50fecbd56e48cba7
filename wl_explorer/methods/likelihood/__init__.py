"""Point estimators: each maximises the likelihood, or something that stands in for it."""
