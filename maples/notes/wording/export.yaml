persons: "Wrote {persons:,} persons to {file}. To read them back, give --unknown 9999."
episodes: "Wrote {rows:,} rows of episodes, of {persons:,} persons, to {file}."
single_persons: "The file holds single persons, with their ids. Guard it as you do the survey, and do not share it."
synthetic: "The file holds single persons. They are synthetic, and describe no real population."
births_left_empty: "The births of {sex} are left empty, because their ranks are not known."
dated_births_lost: >-
  Persons with a dated birth that fails a check and is written as 9999: {persons:,}. Fertility rates from this file
  leave them out, unlike those from the survey. --unchecked keeps these dates.
months_drawn: "The file holds one draw of {months:,} missing months, and does not mark them."
interviews_drawn: >-
  Months of interview are among those drawn, so fertility rates from this file cover later months than those from
  the survey.
by_duration: "`start` and `stop` are years since the episode began."
