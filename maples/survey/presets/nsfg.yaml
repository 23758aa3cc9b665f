description: National Survey of Family Growth, file of women or of men, 2002 or later
# The men's file has the same names for much else.
needs: [parity]
per_birth: [pregordr]
births_file: (?i:preg)
columns:
  id: caseid
  weight: &weight
    column: finalwgt
    else: [wgtq1q16, wgt2011_2013, wgt2013_2015, wgt2015_2017, wgt2017_2019, wgt2022_2023]
  stratum: &stratum {column: sest, else: vest}
  psu: &psu {column: secu_r, else: [secu, vecl]}
  sex: {constant: women}
  edu: &edu
    column: hieduc
    levels:
      primary: [5, 9TH GRADE OR LESS]
      lower_secondary: [6, 7, 8, 10TH GRADE, 11TH GRADE, "12TH GRADE, NO DIPLOMA (NOR GED)"]
      upper_secondary: [9, 10, HIGH SCHOOL GRADUATE (DIPLOMA OR GED), SOME COLLEGE BUT NO DEGREE]
      tertiary:
        [11, 12, 13, 14, 15, ASSOCIATE DEGREE IN COLLEGE/UNIVERSITY, BACHELOR'S DEGREE, MASTER'S DEGREE,
         DOCTORATE DEGREE, PROFESSIONAL DEGREE]
  int: &interview {cmc: cmintvw, <<: &codes {unknown: [9997, 9998, 9999, Not ascertained, Refused, Don't know]}}
  birth: {age: ager}

forms:
  # Up to 2013-2015, dates are century months.
  - has: [cmbirth]
    columns:
      birth: {<<: *codes, cmc: cmbirth}
      marr: &marr {<<: *codes, cmc: mardat01, imputed: &imputed1 {column: mardat01_i, unless: &reported [0, QUESTIONNAIRE DATA, QUESTIONNAIRE DATA (NOT IMPUTED)]}}
      marr2: &marr2 {<<: *codes, cmc: mardat02, imputed: &imputed2 {column: mardat02_i, unless: *reported}}
      marr3: &marr3 {<<: *codes, cmc: mardat03, imputed: &imputed3 {column: mardat03_i, unless: *reported}}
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
      births: {<<: *codes, cmc: [datbaby1], order: oldest_first, total: parity,
               imputed: &imputed_child {column: datbaby1_i, unless: *reported}}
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
          imputed: {column: datend_i, unless: *reported}
        cmc: datend

  # From 2015-2017 on, the same names hold years, and the age stands for the date of birth.
  - lacks: [cmbirth]
    columns:
      marr: {<<: *codes, year: mardat01, else: whmarhx_y_1, imputed: *imputed1}
      marr2: {<<: *codes, year: mardat02, else: whmarhx_y_2, imputed: *imputed2}
      marr3: {<<: *codes, year: mardat03, else: whmarhx_y_3, imputed: *imputed3}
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
      births: {<<: *codes, year: [datbaby1], order: oldest_first, total: parity, imputed: *imputed_child}
  - lacks: [cmbirth]
    linked: true
    columns:
      births: {<<: *pregnancies, year: datend}

  # In 2022-2023, hieduc has other codes.
  - has: [wgt2022_2023]
    note: nsfg_untried
    columns:
      edu: &edu_of_2022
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

# Men give the dates of their marriages, but of their unions and children only the first is recoded.
men:
  description: National Survey of Family Growth, men's file of 2002 or later
  has_any: [numwife, numcohab, biokids, evbiokid, numbiokid, evrchil, evrchiln, marend1]
  lacks: [parity, pregnum]
  note: mapping.nsfg_men
  columns:
    id: caseid
    # Never rweight, which is the man's own weight in pounds.
    weight: *weight
    stratum: *stratum
    psu: *psu
    sex: {constant: men}
    edu: *edu
    int: *interview
    birth: {age: ager}
  forms:
    - has: [cmbirth]
      columns:
        birth: {<<: *codes, cmc: cmbirth}
        marr: *marr
        marr2: *marr2
        marr3: *marr3
        div: {<<: &end {<<: *codes, imputed: {column: mardis01_i, unless: *reported}}, cmc: mardis01, when: *divorce}
        ved: {<<: *end, cmc: mardis01, when: *death}
        # The checks put the first marriage in its place where that came earlier.
        partn: {<<: &cohabitation {<<: *codes, imputed: {column: cohab1_i, unless: *reported}}, cmc: cohab1}
        ch1: {<<: *codes, cmc: datbaby1, imputed: *imputed_child}
    # 2002 recodes the first marriage alone, and spells its end otherwise.
    - has: [cmbirth, marend1]
      columns:
        div: {<<: *end, cmc: mardis01, when: {<<: *divorce, column: marend1}}
        ved: {<<: *end, cmc: mardis01, when: {<<: *death, column: marend1}}
    - lacks: [cmbirth]
      columns:
        marr: {<<: *codes, year: mardat01, imputed: *imputed1}
        marr2: {<<: *codes, year: mardat02, imputed: *imputed2}
        marr3: {<<: *codes, year: mardat03, imputed: *imputed3}
        div: {<<: *end, year: mardis01, when: *divorce}
        ved: {<<: *end, year: mardis01, when: *death}
        partn: {<<: *cohabitation, year: cohab1}
        ch1: {<<: *codes, year: datbaby1, imputed: *imputed_child}
    # Without the marriages, the first cohabitation is not the first union.
    - lacks: [mardat01]
      columns: {partn: null}
    - has: [wgt2022_2023]
      note: mapping.nsfg_men_untried
      columns: {edu: *edu_of_2022}
