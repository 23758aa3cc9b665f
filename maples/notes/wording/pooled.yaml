left_out: "The survey {survey} is left out. {why}"
in_survey: "In {survey}: {note}"
evidence: "in {survey}, {evidence}"
some_synthetic: "These results mix real data with synthetic data ({surveys}), and describe no population."
counted: "These rates rest on {surveys}."
before_window: "Its last interviews were in {year}, and the window opens in {opens}."
one_survey: "Surveys are not compared, as there is only one. List several under `surveys`."
latest: "The figures for {sexes} are those of their latest survey alone, {survey} (interviews in {years})."
some_any_union: >-
  In {surveys}, marriage means marriage or cohabitation, whichever came first. If it means a wedding in the other
  surveys, that difference passes for one in the rates of marriage.
exported: >-
  The column survey says where each person is from. A date that a survey did not collect is written as unknown, so read
  the surveys back one by one, with `where`.
