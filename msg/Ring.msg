# A closed outline in metres. It may wind either way, and need not repeat its first point. z is ignored.
geometry_msgs/Point[] points
