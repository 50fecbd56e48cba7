"""The paper's three models: data, a prior, statistics and a sweep."""
