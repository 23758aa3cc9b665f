description: Demographic and Health Surveys, individual recode
# At 14, the check would throw out about a tenth of first unions.
earliest_age: 8
one_value_of: [v000]
# The births', children's and pregnancies' recodes.
per_birth: [bidx, bord, b3, midx, pidx, pord]
other_files: {mv008: "is a recode of men or of couples, so the single women are not in it"}
ever_married: {v020: [1, ever married sample, ever-married sample]}
ever_married_above: {awfactt: 100}
# Ethiopia, Nepal and Afghanistan count their century months by their own calendars.
calendars: {v000: {ET: 92, NP: -681, AF: 255}}
columns:
  id: caseid
  weight: v005
  stratum: {column: v022, else: v023}
  psu: {column: v021, else: v001}
  all_women_factor: {column: awfactt, scale: 0.01}
  sex: {constant: women}
  edu:
    column: v149
    levels:
      primary: [0, 1, 2, no education, incomplete primary, complete primary]
      lower_secondary: [3, incomplete secondary]
      upper_secondary: [4, complete secondary]
      tertiary: [5, higher]
    unknown: [8, 9, missing, don't know]
  birth: {cmc: v011}
  int: {cmc: v008}
  # First marriage or cohabitation.
  marr: {cmc: v509, unknown: &unknown [9997, 9998, 9999, inconsistent, don't know, missing]}
  births:
    cmc: "b3_{nn}"
    # As the SPSS files spell it, as R renames that, and as a reshaped file has it.
    else: ["b3${nn}", "b3.{nn}", "b3_{n}", "b3${n}", "b3.{n}"]
    unknown: *unknown
    order: youngest_first
    total: v201
