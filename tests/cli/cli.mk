# Shards are tested under GNU parallel, and tables for a paper are typeset.
TEST_PACKAGES += parallel texlive-latex-base
