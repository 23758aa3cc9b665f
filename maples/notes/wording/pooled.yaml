left_out: "The survey {survey} is left out. {why}"
in_survey: "In {survey}: {note}"
evidence: "in {survey}, {evidence}"
some_synthetic: "These results mix real data with synthetic data ({surveys}), and describe no population."
