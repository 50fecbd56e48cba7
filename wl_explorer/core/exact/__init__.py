"""The posterior and the maximum likelihood that follow from an exact log Z."""
