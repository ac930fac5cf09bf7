suppressMessages(library(survey))
persons <- read.csv(commandArgs(TRUE)[1])
design <- svrepdesign(
  data = persons, weights = ~PWGTP, repweights = "PWGTP[0-9]+", type = "other", scale = 4 / 80, rscales = 1, mse = TRUE
)
fit <- svyglm(log(WAGP) ~ factor(AGEP) + factor(SEX) + factor(MAR) + factor(SCHL), design)
cat(length(coef(fit)), "coefficients\n")
