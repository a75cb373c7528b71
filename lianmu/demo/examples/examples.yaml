# The collections that the demo loads, by name. Where no profile is named, one is inferred from the headings.
study: {title: 文房與書畫 A scholar's study, file: study.csv}
