description: European Social Survey, round 9
one_value_of: [cntry, essround]
columns:
  id: idno
  # Never pweight, which is the same for everyone in a country.
  weight: {column: pspwght, else: [dweight, anweight]}
  stratum: stratum
  psu: psu
  sex: {column: gndr, levels: {men: [1, Male], women: [2, Female]}, unknown: [9, No answer]}
  edu:
    column: eisced
    levels:
      primary: [1, "ES-ISCED I , less than lower secondary", "ES-ISCED I, less than lower secondary"]
      lower_secondary: [2, "ES-ISCED II, lower secondary"]
      upper_secondary:
        - 3
        - 4
        - 5
        - ES-ISCED IIIb, lower tier upper secondary
        - ES-ISCED IIIa, upper tier upper secondary
        - ES-ISCED IV, advanced vocational, sub-degree
      tertiary:
        - 6
        - 7
        - ES-ISCED V1, lower tertiary education, BA level
        - ES-ISCED V2, higher tertiary education, >= MA level
    unknown: [0, 55, 77, 88, 99, Not possible to harmonise into ES-ISCED, Other, Refusal, Don't know, No answer]
  # The Stata files spell the codes 6666 to 9999 as .a to .d.
  birth:
    year: yrbrn
    unknown: &unknown
      [6666, 7777, 8888, 9999, .a, .b, .c, .d, Not applicable, Refusal, Don't know, No answer, Not available]
  int: {year: inwyys, month: inwmms, unknown: *unknown}
  exit:
    year: lvpntyr
    never: [0, "Still in parental home, never left 2 months"]
    # R and pandas turn the missing-value codes into empty cells.
    unknown:
      [1111, Never lived with a parent, "", 6666, 7777, 8888, 9999, .a, .b, .c, .d,
       Not applicable, Refusal, Don't know, No answer]
  partn: {year: lvptnyr, unknown: *unknown, filter: {<<: &ever {happened: [1, "Yes"], never: [2, "No"]}, column: evlvptn}}
  marr: {year: maryr, unknown: *unknown, filter: {<<: *ever, column: evmar}}
  ch1: {year: fcldbrn, unknown: *unknown, filter: {<<: *ever, column: bthcld}}
forms:
  - has: [dweight]
    lacks: [pspwght]
    note: ess_design_weight
  - lacks: [pspwght, dweight, anweight]
    note: ess_no_weight
    columns: {weight: null}
  # The end of the interview, if the file lacks its start.
  - has: [inwyye]
    lacks: [inwyys]
    columns:
      int: {year: inwyye, month: inwmme, unknown: *unknown}
