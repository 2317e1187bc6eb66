# A part of a mow area that a plan leaves standing.

# Later releases may add reasons.
uint8 OTHER=0
uint8 TOO_TIGHT=1      # The body keeps the cutter from it: a strip along an edge, a corner or a narrow gap.
uint8 NOT_CONNECTED=2  # The mower fits there, but no way wide enough leads to it.
uint8 MARGIN=3         # A margin, the tracking error or the overlap keeps the cutter from it.
uint8 TIME_LIMIT=4     # The time limit ended the search for passes near the edge.
uint8 TURN_RADIUS=5    # The least turn radius keeps the cutter from it.
uint8 STATION=6        # The dock's station stands on it, or keeps the cutter from it.
uint8 NOT_ASKED=7      # The settings leave out the laps or the lanes that would cut it.
uint8 reason

# The mow area that it belongs to.
string name

# Square metres.
float64 area

Ring outline
Ring[] holes
