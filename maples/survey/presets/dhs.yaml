description: Demographic and Health Surveys, individual recode
# At 14, the check would throw out about a tenth of first unions.
earliest_age: 8
columns:
  id: caseid
  weight: v005
  stratum: v022
  psu: v021
  sex: {constant: women}
  edu: {column: v149, levels: {primary: [0, 1, 2], lower_secondary: [3], upper_secondary: [4], tertiary: [5]}}
  birth: {cmc: v011}
  int: {cmc: v008}
  # First marriage or cohabitation.
  marr: {cmc: v509, unknown: &unknown [9997, 9998, 9999]}
  births: {cmc: "b3_{nn}", unknown: *unknown, order: youngest_first}
