# Simulates one birth cohort in MicSim, and writes the shares who have married and had children by exact age:
#   Rscript example.R SEX EDUCATION LIVES OUT.csv [LAST_AGE]
# as in `Rscript example.R women tertiary 2000 shares.csv`. EDUCATION may be `all`. LAST_AGE is 50 unless given.

arguments <- commandArgs(trailingOnly = TRUE)
if (!length(arguments) %in% 4:5) stop("Usage: Rscript example.R SEX EDUCATION LIVES OUT.csv [LAST_AGE]", call. = FALSE)
wholeNumber <- function(text, name, lowest, highest) {
  number <- suppressWarnings(as.numeric(text))
  if (is.na(number) || number %% 1 != 0 || number < lowest || number > highest) {
    stop(sprintf("%s is '%s'. Give a whole number from %d to %d.", name, text, lowest, highest), call. = FALSE)
  }
  number
}
lives <- wholeNumber(arguments[3], "LIVES", 1, 10000000)
lastAge <- wholeNumber(c(arguments, "50")[5], "LAST_AGE", 20, 110)
if (!dir.exists(dirname(arguments[4]))) stop("There is no folder ", dirname(arguments[4]), ".", call. = FALSE)

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
source(file.path(dirname(gsub("~+~", " ", script, fixed = TRUE)), "rates.R"))
model <- micsimModel(arguments[1], arguments[2])
if (!requireNamespace("MicSim", quietly = TRUE)) stop("This needs R's package MicSim. Install it.", call. = FALSE)

# Everyone is born on 1 January 2000. The rates do not depend on the year.
dateAt <- function(age) (2000 + age) * 10000 + 101
functions <- setdiff(model$transitionMatrix, "0")
firstAge <- max(min(stateRates$age[stateRates$name %in% functions], lastAge - 1) - 1, 0)

set.seed(2007)
invisible(capture.output(
  events <- MicSim::micSim(
    initPop = data.frame(ID = seq_len(lives), birthDate = dateAt(0), initState = model$initState),
    transitionMatrix = model$transitionMatrix,
    absStates = absStates,
    maxAge = lastAge + 1,
    simHorizon = c(dateAt(firstAge), dateAt(lastAge))
  )
))

# A share is empty if the survey gave no rates for it.
ages <- (firstAge + 1):lastAge
shareBy <- function(transition) {
  own <- stateMoves[stateMoves$transition == transition & stateMoves$from %in% rownames(model$transitionMatrix), ]
  if (nrow(own) == 0) return(NA)
  ageAtEvent <- events$transitionAge[paste(events$From, events$To) %in% paste(own$from, own$to)]
  sapply(ages, function(age) sum(ageAtEvent <= age) / lives)
}
shares <- data.frame(age = ages, married = shareBy("TR1"), birth1 = shareBy("TR11"), birth2 = shareBy("TR12"))
write.csv(shares, arguments[4], row.names = FALSE, na = "", quote = FALSE)
