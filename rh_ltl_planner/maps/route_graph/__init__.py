"""A nav2_route graph as a map: a disc round each node, and a move along each edge."""
