# Writes reml.csv: made-up counts, and the rates that mgcv fits to them by REML. Run it in this folder.
library(mgcv)
set.seed(1)
shapes <- list(
  bell = function(age) 0.1 * exp(-((age - 29) / 7)^2),
  skewed = function(age) 0.5 * dgamma(age - 14, 3, 0.3),
  thin = function(age) 0.004 * exp((age - 15) / 25 + sin(age / 6) / 2)
)
fits <- lapply(names(shapes), function(shape) {
  counts <- data.frame(shape, age = 15:55, exposure = round(runif(41, 200, 900), 1))
  counts$events <- rpois(41, counts$exposure * shapes[[shape]](counts$age))
  model <- gam(events ~ s(age) + offset(log(exposure)), poisson, counts, method = "REML")
  cbind(counts, rate = signif(fitted(model) / counts$exposure, 7), edf = round(sum(model$edf), 4))
})
write.csv(do.call(rbind, fits), "reml.csv", row.names = FALSE, quote = FALSE)
