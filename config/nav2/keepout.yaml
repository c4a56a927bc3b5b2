# Makes Nav2 keep out of the regions that would break the mission. Merge this into your Nav2
# parameters: add mission_keepout to any filters that a costmap already has.
# In a namespace, put /NAMESPACE before both topics.
#
# Put no inflation layer after this filter. A region may close when the robot is only 0.1 m
# outside it, and the robot would then stand in inflated cells that it may not drive through.
global_costmap:
  global_costmap:
    ros__parameters:
      filters: ["mission_keepout"]
      mission_keepout:
        plugin: "nav2_costmap_2d::KeepoutFilter"
        enabled: true
        filter_info_topic: "/mission_keepout_info"
        # A pose correction may put the robot just inside a closed region. Let it drive out.
        # Meanwhile Nav2 softens the whole mask to this cost, so it is the highest that is allowed.
        override_lethal_cost: true
        lethal_override_cost: 252

# Here closed regions are very costly, but not lethal. A controller that tests the robot's whole
# footprint, such as Regulated Pure Pursuit, would be trapped by a region that closes behind it.
local_costmap:
  local_costmap:
    ros__parameters:
      filters: ["mission_keepout"]
      mission_keepout:
        plugin: "nav2_costmap_2d::KeepoutFilter"
        enabled: true
        filter_info_topic: "/mission_keepout_costs_info"
