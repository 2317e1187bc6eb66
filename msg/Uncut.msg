# A part of a mow area that a plan leaves standing.

uint8 OTHER=0
uint8 TOO_TIGHT=1      # The body keeps the cutter from it: a strip along an edge, a corner or a narrow gap.
uint8 NOT_CONNECTED=2  # The mower fits there, but no way wide enough leads to it.
uint8 reason

# The mow area that it belongs to.
string name

# Square metres.
float64 area

Ring outline
Ring[] holes
