"""Sets fuzzlife beside four papers, measures its intervals' coverage, and writes both up."""
