format: jb-book
root: book/welcome
parts:
  - caption: Foundations
    numbered: 1
    chapters:
      - file: book/foundations/sharks
      - file: book/foundations/von_bertalanffy
  - caption: Growth from tags
    numbered: 1
    chapters:
      - file: book/tags/gulland_holt
      - file: book/tags/fabens
      - file: book/tags/francis
      - file: book/tags/known_age
      - file: book/tags/random_k
      - file: book/tags/bias
  - caption: Where ages come from
    numbered: 1
    chapters:
      - file: book/vertebrae/reading
      - file: book/vertebrae/back_calculation
  - caption: Length at age
    numbered: 1
    chapters:
      - file: book/ages/fitting
      - file: book/ages/beyond
      - file: book/ages/groups
      - file: book/ages/life_history
  - caption: In the field
    numbered: 1
    chapters:
      - file: book/field/lengths
      - file: book/field/own_data
  - caption: Since the papers
    numbered: 1
    chapters:
      - file: book/since/lost_years
      - file: book/since/priors
      - file: book/since/individuals
  - caption: Projects
    chapters:
      - file: book/projects/budget
      - file: book/projects/population
      - file: book/projects/referee
  - caption: Primers
    chapters:
      - file: book/primers/python
      - file: book/primers/maths
  - caption: Reference
    chapters:
      - file: book/back/which_method
      - file: book/back/glossary
      - file: book/back/replication
      - file: book/back/library
      - file: book/back/bibliography
      - file: book/back/instructors
      - file: book/back/contributors
      - file: book/back/speed
      - file: book/back/error_rates
      - file: book/back/problems
