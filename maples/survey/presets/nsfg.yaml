description: National Survey of Family Growth, women's file of 2002 or later
# The men's file has the same names for much else.
needs: [parity]
per_birth: [pregordr]
births_file: (?i:preg)
columns:
  id: caseid
  weight:
    column: finalwgt
    else: [wgtq1q16, wgt2011_2013, wgt2013_2015, wgt2015_2017, wgt2017_2019, wgt2022_2023]
  stratum: {column: sest, else: vest}
  psu: {column: secu_r, else: [secu, vecl]}
  sex: {constant: women}
  edu:
    column: hieduc
    levels:
      primary: [5, 9TH GRADE OR LESS]
      lower_secondary: [6, 7, 8, 10TH GRADE, 11TH GRADE, "12TH GRADE, NO DIPLOMA (NOR GED)"]
      upper_secondary: [9, 10, HIGH SCHOOL GRADUATE (DIPLOMA OR GED), SOME COLLEGE BUT NO DEGREE]
      tertiary:
        [11, 12, 13, 14, 15, ASSOCIATE DEGREE IN COLLEGE/UNIVERSITY, BACHELOR'S DEGREE, MASTER'S DEGREE,
         DOCTORATE DEGREE, PROFESSIONAL DEGREE]
  int: {cmc: cmintvw, <<: &codes {unknown: [9997, 9998, 9999, Not ascertained, Refused, Don't know]}}
  birth: {age: ager}

forms:
  # Up to 2013-2015, dates are century months.
  - has: [cmbirth]
    columns:
      birth: {<<: *codes, cmc: cmbirth}
      marr: {<<: *codes, cmc: mardat01}
      marr2: {<<: *codes, cmc: mardat02}
      marr3: {<<: *codes, cmc: mardat03}
      div: {<<: *codes, cmc: cmdivorcx, else: mardis01, when: &divorce {column: marend01, codes: [1, DIVORCED OR ANNULLED]}}
      ved: {<<: *codes, cmc: mardis01, when: &death {column: marend01, codes: [3, WIDOWED]}}
      unions:
        # Husbands, former partners, and the current partner.
        - start: {<<: *codes, cmc: "cmpmcohx{n?}", else: "mardat{nn}"}
          end: {<<: *codes, cmc: "mardis{nn}"}
          ended_by_death: &deaths {column: "marend{nn}", codes: [3, WIDOWED]}
        - start: {<<: *codes, cmc: "cmcohstx{n?}"}
          end: {<<: *codes, cmc: "cmstpcohx{n?}"}
          total: prevcohb
        - start:
            <<: *codes
            cmc: cmstrthp
            else: cmstrtcp
            when: &cohabiting {column: rmarital, codes: [2, NOT MARRIED BUT LIVING WITH OPP SEX PARTNER]}
      births: {<<: *codes, cmc: [datbaby1], order: oldest_first, total: parity}
  - has: [cmbirth]
    linked: true
    columns:
      births:
        <<: &pregnancies
          <<: *codes
          linked: births
          key: caseid
          where: {outcome: [1, LIVE BIRTH]}
          # 2017-2019 has only the last of these.
          babies: [nbrnaliv, bornaliv, nbrnlv_s]
          total: parity
        cmc: datend

  # From 2015-2017 on, the same names hold years, and the age stands for the date of birth.
  - lacks: [cmbirth]
    columns:
      marr: {<<: *codes, year: mardat01, else: whmarhx_y_1}
      marr2: {<<: *codes, year: mardat02, else: whmarhx_y_2}
      marr3: {<<: *codes, year: mardat03, else: whmarhx_y_3}
      div: {<<: *codes, year: divdathx_y, else: [endmarrx_y, endmarrx_y_1, mardis01], when: *divorce}
      ved: {<<: *codes, year: mardis01, when: *death}
      unions:
        - start: {<<: *codes, year: "strtoghx_y{n?}", else: ["strtoghx_y_{n}", "mardat{nn}"]}
          end: {<<: *codes, year: "mardis{nn}"}
          ended_by_death: *deaths
        - start: {<<: *codes, year: "strtothx_y{n?}", else: "strtoth{n}_y"}
          end: {<<: *codes, year: "stptogcx_y{n?}", else: "stptogc{n}_y"}
          total: prevcohb
        - start: {<<: *codes, year: cmstrthp, else: wnstrtcp_y, when: *cohabiting}
      births: {<<: *codes, year: [datbaby1], order: oldest_first, total: parity}
  - lacks: [cmbirth]
    linked: true
    columns:
      births: {<<: *pregnancies, year: datend}

  # In 2022-2023, hieduc has other codes.
  - has: [wgt2022_2023]
    note: nsfg_untried
    columns:
      edu:
        column: hieduc
        levels: {up_to_lower_secondary: [1, 2], upper_secondary: [3, 4, 5], tertiary: [6, 7, 8, 9, 10, 11]}
  - has: [mardis01]
    lacks: [cmdivorcx, divdathx_y, endmarrx_y, endmarrx_y_1]
    note: nsfg_no_divorce
  - has: [mardat01, prevcohb]
    lacks: [cmpmcohx, strtoghx_y, strtoghx_y_1]
    note: nsfg_no_moving_in
  - linked: false
    note: nsfg_first_birth
