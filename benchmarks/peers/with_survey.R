# The peers' job in R survey: rake 100 replicates by area, and total wages by county. Usage: with_survey.R FOLDER
suppressMessages(library(survey))
folder <- commandArgs(trailingOnly = TRUE)[1]
persons <- read.csv(file.path(folder, "peers.csv"), colClasses = c(county = "character"))
controls <- read.csv(file.path(folder, "controls.csv"))
dimensions <- unique(controls$dimension)

replicate_design <- function(data, weight, replicates) {
  svrepdesign(data = data, weights = weight, repweights = replicates, type = "other", combined.weights = TRUE,
              scale = 1, rscales = rep(1, 100), mse = FALSE)
}

# rake() cross-classifies all its margins, so it has to take one area at a time.
raked <- lapply(split(persons, persons$area), function(area) {
  partner <- area$deleted_in + ifelse(area$deleted_in %% 2 == 1, 1, -1)
  signs <- outer(partner, 1:100, "==") - outer(area$deleted_in, 1:100, "==")
  weight <- area$initial_weight
  design <- replicate_design(area, weight, weight * (1 + sqrt(0.5 * (1 - 1 / weight)) * signs))
  targets <- lapply(dimensions, function(name) {
    rows <- controls[controls$area == area$area[1] & controls$dimension == name, ]
    setNames(data.frame(rows$category, rows$total), c(name, "Freq"))
  })
  design <- rake(design, lapply(dimensions, reformulate), targets, control = list(maxit = 1000, epsilon = 1e-6),
                 compress = FALSE)
  list(data = area[c("county", "wage")], weight = weights(design, "sampling"), replicates = weights(design, "analysis"))
})
part <- function(name, join) do.call(join, lapply(unname(raked), `[[`, name))
totals <- svyby(~wage, ~county, replicate_design(part("data", rbind), part("weight", c), part("replicates", rbind)), svytotal)
write.csv(data.frame(county = totals$county, estimate = coef(totals), se = SE(totals)), file.path(folder, "survey.csv"),
          row.names = FALSE)
