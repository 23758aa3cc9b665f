description: Harmonized Histories of the Generations and Gender Programme
note: harmonized_untried
one_value_of: [COUNTRY]
columns:
  id: RESPID
  weight: PERSWGT
  sex: SEX
  # The labels decide, where the file has them.
  edu:
    column: EDU_3
    levels: {tertiary: [high, 1], upper_secondary: [medium, 2], up_to_lower_secondary: [low, 3]}
  birth:
    year: BORN_Y
    month: IBORN_M
    else_month: BORN_M
    unknown: [.a, .b, .c]
    # Italy 3801 may have only the age at the interview.
    else: [{age: AGE_R, unknown: [.a, .b, .c]}]
  int: {year: YEAR_S, month: IMONTH_S, else_month: MONTH_S, unknown: [.a, .b, .c]}
  exit:
    <<: &codes {never: [.b], unknown: [.a], not_collected: [.c]}
    year: LEAVE_Y1
    month: ILEAVE_M1
    else_month: LEAVE_M1
    filter: {<<: &answers {happened: [1], never: [0, .b, ""]}, column: LEAVE_1}
  births:
    <<: *codes
    year: "KID_Y{n}"
    month: "IKID_M{n}"
    else_month: "KID_M{n}"
    filter: {<<: *answers, column: "KID_{n}"}
    order: oldest_first
  unions:
    start:
      <<: *codes
      year: "UNION_Y{n}"
      month: "IUNION_M{n}"
      else_month: "UNION_M{n}"
      filter: {<<: *answers, column: "UNION_{n}"}
    marriage:
      <<: *codes
      year: "MARR_Y{n}"
      month: "IMARR_M{n}"
      else_month: "MARR_M{n}"
      filter: {<<: *answers, column: "MARR_{n}"}
    end:
      <<: *codes
      year: "SEP_Y{n}"
      month: "ISEP_M{n}"
      else_month: "SEP_M{n}"
      filter: {column: "SEP_{n}", happened: [1, 2, 2001, 2901], never: [0, .b, ""]}
    divorce:
      <<: *codes
      year: "DIV_Y{n}"
      month: "IDIV_M{n}"
      else_month: "DIV_M{n}"
      filter: {<<: *answers, column: "DIV_{n}"}
    # 2001 and 2901 are ends of unknown kind.
    ended_by_death: {column: "SEP_{n}", codes: [2], unknown: [2001, 2901]}
