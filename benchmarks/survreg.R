# Times survreg, or boot around it, on the intervals in a CSV file. Prints one line of JSON.
suppressMessages({library(survival); library(boot)})
arguments <- commandArgs(trailingOnly = TRUE)
rows <- read.csv(arguments[1])

# Any column after the first two is a covariate.
formula <- reformulate(c("1", names(rows)[-(1:2)]), quote(Surv(lower, upper, type = "interval2")))
fit <- function(data) survreg(formula, data, dist = "weibull")
now <- function() as.numeric(Sys.time())

if (arguments[2] == "fit") {
  model <- fit(rows)
  times <- c()
  deadline <- now() + 1
  while (length(times) < 5 || now() < deadline) {
    started <- now()
    fit(rows)
    times <- c(times, now() - started)
  }
  numbers <- c(median(times), 1 / model$scale, exp(coef(model)))
} else {
  resamples <- 5000
  set.seed(1)
  started <- now()
  shapes <- suppressWarnings(boot(rows, function(data, picked) 1 / fit(data[picked, ])$scale, resamples)$t)
  numbers <- c((now() - started) / resamples, quantile(shapes, c(0.025, 0.975)))
}
cat("[", paste(sprintf("%.15g", numbers), collapse = ","), "]\n")
