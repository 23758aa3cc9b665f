"""The family model: unions and births of women aged 15–50, fitted to a survey and simulated."""
