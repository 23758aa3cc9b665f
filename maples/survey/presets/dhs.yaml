description: Demographic and Health Surveys, individual recode or men's recode
# At 14, the check would throw out about a tenth of first unions.
earliest_age: 8
marriage_is_any_union: true
one_value_of: [v000, mv000]
# The births', children's and pregnancies' recodes.
per_birth: [bidx, bord, b3, midx, pidx, pord]
other_files: {mv008: "is a recode of couples, so the single women are not in it"}
ever_married: {v020: &ever_married [1, ever married sample, ever-married sample], mv020: *ever_married}
ever_married_above: {awfactt: 100, mawfactt: 100}
# Ethiopia, Nepal and Afghanistan count their century months by their own calendars. Nepal 1996 (NP3) has
# two-digit years, so its codes are 1200 lower than the later ones.
calendars: {v000: &calendars {ET: 92, NP3: 519, NP: -681, AF: 255}, mv000: *calendars}
columns:
  id: caseid
  weight: v005
  stratum: {column: v022, else: v023}
  psu: {column: v021, else: v001}
  all_women_factor: {column: awfactt, scale: 0.01}
  sex: {constant: women}
  edu: &edu
    column: v149
    levels:
      primary: [0, 1, 2, no education, incomplete primary, complete primary]
      lower_secondary: [3, incomplete secondary]
      upper_secondary: [4, complete secondary]
      tertiary: [5, higher]
    unknown: [8, 9, missing, don't know]
  birth:
    cmc: v011
    imputed:
      column: v014
      unless: &complete
        [0, 1, month and year, month and year - information complete, "month, year and day", "day, month and year"]
  int: {cmc: v008}
  # First marriage or cohabitation.
  marr:
    cmc: v509
    unknown: &unknown [9997, 9998, 9999, inconsistent, don't know, missing]
    imputed: {column: v510, unless: *complete}
  births:
    cmc: "b3_{nn}"
    # As the SPSS files spell it, as R renames that, and as a reshaped file has it.
    else: ["b3${nn}", "b3.{nn}", "b3_{n}", "b3${n}", "b3.{n}"]
    unknown: *unknown
    imputed: {column: "b10_{nn}", else: ["b10${nn}", "b10.{nn}", "b10_{n}", "b10${n}", "b10.{n}"], unless: *complete}
    order: youngest_first
    total: v201
forms:
  - {has: [v149], note: mapping.dhs_primary, about: edu}

men:
  description: Demographic and Health Surveys, men's recode
  has_any: [mv008]
  # The couples' recode has both.
  lacks: [v008]
  columns:
    id: mcaseid
    weight: mv005
    stratum: {column: mv022, else: mv023}
    psu: {column: mv021, else: mv001}
    all_women_factor: {column: mawfactt, scale: 0.01}
    sex: {constant: men}
    edu: {<<: *edu, column: mv149}
    birth: {cmc: mv011, imputed: {column: mv014, unless: *complete}}
    int: {cmc: mv008}
    marr: {cmc: mv509, unknown: *unknown, imputed: {column: mv510, unless: *complete}}
  forms:
    - {has: [mv149], note: mapping.dhs_primary, about: edu}
    # Men give no birth history. Later surveys ask their age at the first birth.
    - has: [mv212, mv201]
      columns:
        births:
          age: [mv212]
          unknown: [97, 98, 99, inconsistent, don't know, missing]
          order: oldest_first
          total: mv201
