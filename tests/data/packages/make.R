# Writes the reference cross-section as files of SPSS, SAS and Stata. Run it in this folder.
#
# Each file has four more rows, with a missing value of the kinds that its format can declare.
library(haven)

clean <- read.csv("../reference/cross_section.csv")
extra <- 151:154
rows <- clean[c(seq_len(nrow(clean)), 1:4), ]
rows$id[extra] <- extra
rows$town <- "Qu\u00e9bec"

spss <- rows
spss$d1 <- labelled_spss(replace(2 - rows$d1, 151, 5), c(Yes = 1, No = 2), na_values = 5)
spss$s_1 <- labelled_spss(replace(rows$s_1, 152:154, c(55, 70.5, NA)), na_range = c(50, 80))
write_sav(spss, "declared.sav")
write_sav(spss, "declared.zsav", compress = "zsav")

sas <- rows
sas$s_1[extra] <- c(tagged_na("A", "B", "Z"), NA)
write_sas(sas, "special.sas7bdat")
write_xpt(sas, "special.xpt")

stata <- rows
stata$d1 <- labelled(
  replace(2 - rows$d1, 151:153, c(tagged_na("a"), NA, 9)),
  c(Yes = 1, No = 2, "Don't know" = 9, Refused = tagged_na("a"), No = tagged_na("n"))
)
stata$s_1 <- labelled(replace(rows$s_1, 154, -2), c("Missing: no answer" = -2))
stata$zone <- labelled(1 + rows$id %% 3, c(north = 1, south = 2, east = 3))
stata$mood <- labelled(rows$id %% 11, c(Worst = 0, Best = 10))
stata$hours <- labelled(replace(rows$id %% 40, 7, -3), c("Variiert" = -3))
stata$state <- labelled(1 + rows$id %% 50, setNames(1:50, paste("State", 1:50)))
stata$d2_odd <- labelled(replace(rows$d2, 1:5, 3), c("0. No" = 0, "1. Yes" = 1, Perhaps = 3))
write_dta(stata, "tagged.dta")
