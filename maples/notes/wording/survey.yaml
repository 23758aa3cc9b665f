# Persons and the sample design
no_id: The file has no id, so the row's number serves, and month draws depend on the order of rows.
other_weight: "'{first_choice}' is empty, so the weight is '{column}'."
like_body_weight: >-
  The weight '{column}' is spread like body weight in kilograms or pounds. If that is what it is, every rate is
  wrong: map the survey's sampling weight as `weight`, or `null` for equal weights.
no_stratum: "{persons:,} persons have no stratum: they form a stratum of their own."
no_psu: "{persons:,} persons have no primary sampling unit (PSU): they count as one PSU each."
lonely_stratum: One stratum has a single PSU, which is centred on the grand mean for the standard errors.
lonely_strata: "{strata} strata have a single PSU, which is centred on the grand mean for the standard errors."

# Levels
unclear_labels: >-
  {subject:Label} is left unknown: '{column}' has values whose level cannot be told from their labels
  ({values}). Map `{subject}: {{column: {column}, levels: {{...}}}}` under `columns`.
unlisted_values: "{subject:Label} is unknown in {rows:,} rows whose value is under no level ({values})."
rare_values: all of them rare
levels_from_labels: "{subject:Label} is read from the labels of '{column}': {levels}."
level_from: "{level} (from {values})"
too_many_levels: >-
  The column '{column}' has {values:,} different values among {persons:,} persons, too many to be levels. Group
  them with `levels:` under the country's `columns`, or name another column.
levels_pooled: >-
  Among {sex}, the levels of '{column}' with under {fewest} persons are pooled as 'other', so that nobody can be
  recognised (`min_respondents`).
levels_withheld: >-
  Among {sex}, the levels of '{column}' with under {fewest} persons are taken as unknown, so that nobody can be
  recognised (`min_respondents`). Even together they are too few.

# Dates
no_filter_column: "{subject:Label} is left out, since the file lacks '{column}', which tells who had it."
other_ends_of_marriage: >-
  {persons:,} persons stay at risk of {subject:label} after an end for another reason, which lowers its rate.
  If those are deaths, map `ved` from the same columns.
other_ends_of_union: >-
  {subject:Label}: {persons:,} persons stay at risk after an end for another reason, which lowers its rate. If
  those are deaths, map `{subject}` without `when`, and `{died}` from the reason.
unlisted_answers: >-
  {dates:,} dates of {subject:label} are unusable, since their answer in '{column}' is under neither `happened`
  nor `never` of the filter. If that column says which of several events is dated, write `when` in place of
  `filter`.
age_zero: >-
  For {persons:,} persons, the age at {subject:label} is 0. If 0 is a code, list it under `never` or `unknown`
  in the mapping of `{subject}`: as an age it makes the rates wrong.
full_history: >-
  {share:.0%} of parents fill all {places} places of a history that lists the youngest first. If they had more
  children, their births are ranked too low: map the number ever born as `total`.
own_calendar: >-
  By {column}, this survey may have its dates in its country's own calendar. Set `shift_months: {shift}`
  (--shift-months) for Gregorian years, or `shift_months: 0` to keep them.
late_interviews: >-
  The interviews are dated {year}. If the survey has another calendar, set `shift_months`; otherwise check
  whether years are mapped as `cmc`.
no_calendar_years: "Calendar years cannot be used. {why}"
lost_letter_codes: >-
  This survey marks unknown dates with letter codes such as .a and .b, but the file has none. They may have been
  lost when it was saved, so that unknown dates read as "did not happen" and the rates are too low. Use the
  original Stata file.
one_month: >-
  All {dates:,} dates of {subject:label} are in {month}. If only their year is known, map it as `year` with no
  `month`, so that the months are drawn.

# Can it be true?
cannot_be_true: "For {sex}, some dates cannot be true ({named:label}), so nothing is estimated from them. {why}"
code_among_ages: >-
  {share:.0%} of the ages at {subject:label} are {value}, which seems to be a code. List it under `never` or
  `unknown` in that date's mapping.
code_among_dates: >-
  {share:.0%} of the dates of {subject:label} are one and the same, in the year {value}, when they cannot have
  happened. If that is a code, list it under `never` or `unknown` in that date's mapping.
more_than_total: >-
  {share:.0%} of parents have more dated births than their total in '{column}'. If the file repeats each child in
  every wave, name the column that identifies a child as `child`. If it also lists stepchildren or other
  pregnancies, choose the births with `where`. Otherwise check `total`.
code_for_none: >-
  Nobody is childless, but {share:.0%} have no birth and only a code as their total in '{column}'. If a code there
  means "no children", list it under `never` in the mapping of `births`.
repeated_births: >-
  {share:.0%} of births are in the same month as a sibling's, far more than twins explain. If the file repeats
  each child in every wave, name the column that identifies a child as `child`, or keep one row for each.
repeated_unions: >-
  {share:.0%} of the dates of {subject:label} and of later ones are in the same month as another of that person.
  If the file repeats each union in every wave, keep the last row of each.
no_second_birth: >-
  Of {parents:,} parents, none or next to none has a second birth in the linked file. A `where` that keeps one row for each
  person also filters that file: name its column in the `where` of `births`, with all its values. If the file
  holds only first births, map that date as `ch1`.
no_second_union: >-
  Not one of {persons:,} persons whose first union ended has a second in the linked file. A `where` that keeps one
  row for each person also filters that file: name its column in the `where` of `unions`, with all its values.
at_the_interview: >-
  {share:.0%} of them are at the time of the interview, as when spells that still last are
  ended there. Say who had the event, with `when: {{column: ..., codes: [...]}}` or `filter` in that date's mapping.
after_the_interview: >-
  {share:.0%} of the dates of {subject:label} are after the interview. In a panel, map each person's last interview
  as `int`. If such a date stands for a spell that still lasts, list it under `never`, or say who had the event
  with `when`.
no_spell_lasts: >-
  Hardly any of these unions still lasts: {share:.0%} end in the year before the interview, after it, or at an unknown
  date. Those that still last seem to have been given an end. List its code under `never`, or say whose union ended
  with `when: {{column: ..., codes: [...]}}` in that date's mapping.
nobody_in_a_union: >-
  All of {unions:,} unions have ended, so the list seems to lack the present partner. Add that union as a second
  block of `unions`, with a `start` and no `end`.
ended_by_wedding: >-
  {share:.0%} of the first unions that end do so at the wedding, so the file seems to count a cohabitation and the
  marriage that follows as two spells. Join the spells with one partner, so that `end` is when the couple parted.
births_too_close: >-
  {share:.0%} of the intervals between a woman's births are of one to six months. The history may hold the
  children of a whole household, or one child with different dates: check `key`, `where` and `child`.
mothers_ages: >-
  {share:.0%} of births are to women under 9 or over 55. The births may be those of other persons, or on another
  scale of time than the mother's own birth: check their mapping, and any `key`.

# Who was interviewed
any_union: "In this survey, marriage means marriage or cohabitation, whichever came first."
only_ever_married: >-
  Only ever-married {sex} were interviewed ({evidence}), so rates among the never married would be too high.
  Map the all-women factor, as `columns: {{all_women_factor: COLUMN}}`, or set `sample: all` if nobody was
  passed over.
only_parents: >-
  Only {parents} were interviewed ({evidence}), so rates among the childless would be wrong. Use a file that
  has the childless too, or set `sample: all` if nobody was passed over.
incomplete_births: >-
  The birth histories of {sex} are incomplete ({evidence}), so the rank of a birth is not known. Use a file
  with all births, or check the mapping of `births` and its `total`.
factor: >-
  By the all-women factor, the {sex} interviewed also stand for never-married {sex}, who are taken to have had
  no union and no child.
factor_of_whole: >-
  `where` keeps a part of the survey by '{part}', but '{column}' is the all-women factor of the whole. If the
  file has one for that part, map it as `all_women_factor`.
factor_lacks_date: >-
  Only ever-married {sex} were interviewed, and the all-women factor does not tell the date of {subject:label}
  for the never married. This needs a survey of all {sex}.
holds_for_married: "These rates hold only for {sex} who had married by the interview: no others were asked."
holds_for_parents: "These rates hold only for {sex} who had a child by the interview: no others were asked."
holds_for_married_parents: >-
  These rates hold only for {sex} who had married and had a child by the interview: no others were asked.

# The {evidence} in those
declared: "`sample: {sample}`"
marker_is: "{column} is {code}"
marker_above: "{column} is above {limit}"
all_married: not one of {persons:,} is never married
all_in_union: not one of {persons:,} is never in a union
all_parents: not one of {persons:,} is childless
more_than_dated: "{share:.0%} of parents have more children in '{column}' than dated births"
no_old_births: "{persons:,} respondents are 40 or older, yet no birth lies over {years} years back"

# What the presets name under `note`
ess_design_weight: >-
  The file has no pspwght, so the design weight dweight serves, which does not correct for non-response.
ess_no_weight: >-
  The file has no pspwght, dweight or anweight, so all count alike. Download it again with its weights.
harmonized_untried: >-
  The preset harmonized_histories has not been tried on the real file. Compare the dates and the levels of
  education with the codebook: where EDU_3 has no labels, 1 is taken as high and 3 as low.
mics_first_birth: >-
  Only the first birth is read. If the survey has a birth history (`bh`), link that file as `births`.
nsfg_untried: >-
  The preset nsfg has not been tried on the files of 2022-2023. Compare the dates and the levels of education
  with the codebook. They date only the first former partner, so second unions are often unusable.
nsfg_no_divorce: >-
  The file has no date of divorce, so a divorce is dated by mardis01, when the couple stopped living together.
  That is earlier than in the cycles up to 2015-2017, and remarriage seems slower for it.
nsfg_no_moving_in: >-
  The file does not tell when couples moved in before they married (cmpmcohx, strtoghx_y), so those unions
  start at the wedding. Use the file with all its columns.
nsfg_first_birth: >-
  Only the first birth is read. For all births, link the pregnancy file as `births`.
