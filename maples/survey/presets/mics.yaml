description: Multiple Indicator Cluster Surveys, file of women or of men, rounds 5 and 6
earliest_age: 8
marriage_is_any_union: true
per_birth: [BHLN, BH4C]
births_file: (?<![a-z])(?i:bh)|B[Hh](?![a-z])
columns:
  id: [HH1, HH2, LN]
  # 0 for those who were not interviewed.
  weight: wmweight
  stratum: &stratum {column: stratum, else: strata}
  psu: &psu {column: PSU, else: HH1}
  sex: {constant: women}
  # Each country has its own codes, so only labels count.
  edu: &edu
    column: welevel
    by_label: true
    levels:
      primary:
        [None, No education, None/pre-school, None/preschool, Pre-primary or none, None or pre-primary, None or ECE,
         Primary, Primary or none, None or primary, None/primary, Aucun, Aucune, Primaire, Ninguna, Ninguno, Primaria]
      lower_secondary: [Middle, Lower secondary, Junior secondary, Lower secondary/middle]
      upper_secondary: [Secondary, Upper secondary, Senior secondary, High school, Secondaire, Secundaria]
      tertiary: [Higher, Higher education, Tertiary, University, Supérieur, Superior]
    unknown: [Missing/DK, DK/Missing, Missing, DK, No response, NSP/Manquant, Manquant/NSP]
  birth: {cmc: WDOB, unknown: &unknown [9997, 9998, 9999, Inconsistent, DK, Missing, No response]}
  int: {cmc: WDOI, unknown: *unknown}
  # First marriage or cohabitation.
  marr: {cmc: WDOM, unknown: *unknown}
forms:
  - linked: true
    columns:
      births:
        linked: births
        key: [HH1, HH2, LN]
        cmc: BH4C
        unknown: *unknown
        imputed: {column: BH4F, unless: [0, 1, Month and year, "Day, month and year", "Month, year and day"]}
        total: CEB
  - linked: false
    note: mics_first_birth
    columns:
      births: {cmc: [WDOBFC], unknown: *unknown, order: oldest_first, total: CEB}

men:
  description: Multiple Indicator Cluster Surveys, men's file of rounds 5 and 6
  has_any: [MWDOI]
  lacks: [WDOI]
  columns:
    id: [HH1, HH2, LN]
    weight: mnweight
    stratum: *stratum
    psu: *psu
    sex: {constant: men}
    edu: {<<: *edu, column: mwelevel}
    birth: {cmc: MWDOB, unknown: *unknown}
    int: {cmc: MWDOI, unknown: *unknown}
    marr: {cmc: MWDOM, unknown: *unknown}
