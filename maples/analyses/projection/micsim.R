# Rates and transition matrices for MicSim, from the tables in this folder. Plain R is enough to read it:
#   source("results/COUNTRY/micsim/rates.R")
#   model <- micsimModel("women", "tertiary")
# example.R runs such a model.

micsimFolder <- local({
  sourced <- Filter(is.character, lapply(sys.frames(), function(frame) frame$ofile))
  script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
  folders <- c(dirname(c(rev(unlist(sourced)), gsub("~+~", " ", script, fixed = TRUE))), ".")
  folders[file.exists(file.path(folders, "rates.csv"))][1]
})
readTable <- function(file) read.csv(file.path(micsimFolder, file), stringsAsFactors = FALSE)
rates <- readTable("rates.csv")
rates$name <- paste(rates$transition, rates$sex, rates$education, sep = "_")
if (any(rates$synthetic == "true")) message("These rates are from synthetic data: not estimates for a country.")

# One function for each transition, sex and level of education, such as TR1_women_tertiary(age, calTime).
# `age` is exact and `calTime` is in years. The rate is 0 outside the profile's ages. Those of second and later
# births hold from nine months after the birth before.
rateFunction <- function(curve) {
  force(curve)
  function(age, calTime) {
    class <- if (curve$cpa[1] == "true") floor(calTime) - floor(calTime - age + 1e-9) else floor(age)
    rate <- curve$rate[match(class, curve$age)]
    ifelse(is.na(rate), 0, rate)
  }
}
for (curve in split(rates, rates$name)) assign(curve$name[1], rateFunction(curve))

# The functions in the matrices also follow the state, as in TR11_women_tertiary.ever_married.partner.
# Each is a spline through the middles of the years of age: MicSim integrates steps about 20 times more slowly.
stateRateFunction <- function(curve) {
  ages <- 0:125
  rate <- numeric(length(ages))
  rate[match(curve$age, ages)] <- curve$rate
  middles <- ages + if (curve$cpa[1] == "true") 0 else 0.5
  spline <- splinefun(middles, rate, method = "natural")
  # Beside the spikes of raw rates a spline swings below 0, and cutting that off would add events.
  addedEvents <- sum(pmax(-spline(seq(0.05, 125, by = 0.1)), 0)) / 10
  if (addedEvents > 0.03 * sum(rate)) spline <- approxfun(middles, rate, rule = 2)
  function(age, calTime) {
    rate <- spline(age)
    rate * (rate > 1e-12)
  }
}
stateRates <- readTable("state_rates.csv")
for (curve in split(stateRates, stateRates$name)) assign(curve$name[1], stateRateFunction(curve))

# A survey of the living gives no mortality: replace this with your own.
mortRates <- function(age, calTime) rep(0, length(age))
absStates <- "dead"
absTransitions <- c("dead", "mortRates")

# The part of a state that each transition changes. `stateMoves` has every move from one whole state to another.
moves <- read.table(header = TRUE, stringsAsFactors = FALSE, text = "
  transition part    from          to
  TR1        marital never_married married
  TR2        marital married       divorced
  TR3        marital married       widowed
  TR4        marital divorced      remarried
  TR5        marital widowed       remarried
  TR6        living  parental_home first_union
  TR7        living  parental_home alone
  TR8        living  alone         first_union
  TR9        living  first_union   separated
  TR10       living  separated     second_union
  TR11       parity  childless     one_child
  TR12       parity  one_child     two_children
  TR13       parity  two_children  three_children
  TR14       parity  three_children four_children
")
parts <- lapply(split(moves, moves$part), function(part) unique(c(part$from, part$to)))
stateMoves <- readTable("moves.csv")
stateLabels <- function(states) do.call(paste, c(states, sep = "/"))

# `allTransitions` is what MicSim's buildTransitionMatrix() takes; `transitionMatrix` is the matrix itself.
modelOfMoves <- function(moves) {
  labels <- as.character(unique(c(rbind(moves$from, moves$to))))
  columns <- c("sex", "education", "living", "marital", "parity")
  states <- matrix(as.character(unlist(strsplit(labels, "/"))), ncol = 5, byrow = TRUE, dimnames = list(NULL, columns))
  functions <- matrix("0", length(labels), length(labels) + 1, dimnames = list(labels, c(labels, absStates)))
  functions[, "dead"] <- "mortRates"
  functions[cbind(match(moves$from, labels), match(moves$to, labels))] <- moves$name
  list(
    stateSpace = as.data.frame(states, stringsAsFactors = FALSE),
    transitionMatrix = functions,
    allTransitions = cbind(sprintf("%s->%s", moves$from, moves$to), name = moves$name),
    initState = labels[1]
  )
}

# The model of one sex and level of education. MicSim's time grows with the matrix, so give it one at a time.
micsimModel <- function(sex, education = "all") {
  own <- stateMoves[stateMoves$sex == sex & stateMoves$education == education, ]
  if (nrow(stateMoves) == 0) stop("There is no model: it needs the rates of TR1, of TR11, or of TR6 and TR7.", call. = FALSE)
  if (nrow(own) == 0) {
    choices <- paste(unique(paste(stateMoves$sex, stateMoves$education)), collapse = ", ")
    stop(sprintf("There is no model for '%s %s'. Choose from: %s.", sex, education, choices), call. = FALSE)
  }
  modelOfMoves(own)
}

# All models side by side. No move leads from one to another.
allModels <- modelOfMoves(stateMoves)
stateSpace <- allModels$stateSpace
transitionMatrix <- allModels$transitionMatrix
allTransitions <- allModels$allTransitions
