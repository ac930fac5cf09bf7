"""The estimator core. A statistic gives it terms and a formula; a method gives it weights, switches and multiples."""
