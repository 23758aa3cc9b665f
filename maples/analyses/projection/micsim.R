# Rates and a transition matrix for MicSim, from rates.csv in this folder. Plain R is enough to read it:
#   source("results/COUNTRY/micsim/rates.R")
# Rates of second and later births are those from nine months after the birth before.

micsimFolder <- local({
  sourced <- Filter(is.character, lapply(sys.frames(), function(frame) frame$ofile))
  script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
  folders <- c(dirname(c(rev(unlist(sourced)), gsub("~+~", " ", script, fixed = TRUE))), ".")
  folders[file.exists(file.path(folders, "rates.csv"))][1]
})
rates <- read.csv(file.path(micsimFolder, "rates.csv"), stringsAsFactors = FALSE)
rates$name <- paste(rates$transition, rates$sex, rates$education, sep = "_")
if (any(rates$synthetic == "true")) message("These rates are from synthetic data: not estimates for a country.")

# One function for each transition, sex and level of education, such as TR1_women_tertiary(age, calTime).
# `age` is exact and `calTime` is in years. The rate is 0 outside the profile's ages.
rateFunction <- function(curve) {
  force(curve)
  function(age, calTime) {
    class <- if (curve$cpa[1] == "true") floor(calTime) - floor(calTime - age + 1e-9) else floor(age)
    rate <- curve$rate[match(class, curve$age)]
    ifelse(is.na(rate), 0, rate)
  }
}
for (curve in split(rates, rates$name)) assign(curve$name[1], rateFunction(curve))

# A survey of the living gives no mortality: replace this with your own.
mortRates <- function(age, calTime) rep(0, length(age))
absStates <- "dead"
absTransitions <- c("dead", "mortRates")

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
stateSpace <- expand.grid(
  c(list(sex = unique(rates$sex), education = unique(rates$education)), parts),
  stringsAsFactors = FALSE
)
stateLabels <- function(states) do.call(paste, c(states, sep = "/"))

# `allTransitions` is what MicSim's buildTransitionMatrix() takes; `transitionMatrix` is the matrix itself.
allTransitions <- NULL
transitionMatrix <- matrix(
  "0", nrow(stateSpace), nrow(stateSpace) + 1,
  dimnames = list(stateLabels(stateSpace), c(stateLabels(stateSpace), absStates))
)
transitionMatrix[, "dead"] <- "mortRates"
for (move in split(moves, seq_len(nrow(moves)))) {
  from <- stateSpace[stateSpace[[move$part]] == move$from, ]
  name <- sprintf("%s_%s_%s", move$transition, from$sex, from$education)
  from <- from[name %in% rates$name, ]
  name <- name[name %in% rates$name]
  if (length(name) == 0) next
  to <- from
  to[[move$part]] <- move$to
  transitionMatrix[cbind(stateLabels(from), stateLabels(to))] <- name
  allTransitions <- rbind(allTransitions, cbind(paste0(stateLabels(from), "->", stateLabels(to)), name))
}
