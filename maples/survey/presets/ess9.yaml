description: European Social Survey, round 9
one_value_of: cntry
columns:
  id: idno
  weight: pspwght
  stratum: stratum
  psu: psu
  sex: {column: gndr, levels: {men: [1], women: [2]}}
  edu: {column: eisced, levels: {primary: [1], lower_secondary: [2], upper_secondary: [3, 4, 5], tertiary: [6, 7]}}
  # The Stata files spell the codes 6666 to 9999 as .a to .d.
  birth: {year: yrbrn, unknown: &unknown [6666, 7777, 8888, 9999, .a, .b, .c, .d]}
  int: {year: inwyys, month: inwmms, unknown: *unknown}
  # 1111 is "never lived with a parent".
  exit: {year: lvpntyr, never: [0], unknown: [1111, 6666, 7777, 8888, 9999, .a, .b, .c, .d]}
  partn: {year: lvptnyr, unknown: *unknown, filter: {column: evlvptn, happened: [1], never: [2]}}
  marr: {year: maryr, unknown: *unknown, filter: {column: evmar, happened: [1], never: [2]}}
  ch1: {year: fcldbrn, unknown: *unknown, filter: {column: bthcld, happened: [1], never: [2]}}
