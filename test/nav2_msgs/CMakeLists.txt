cmake_minimum_required(VERSION 3.21)
project(nav2_msgs)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(builtin_interfaces REQUIRED)
find_package(geometry_msgs REQUIRED)

# In the ROS wheels these targets name include folders of the machine that built them.
get_directory_property(imported IMPORTED_TARGETS)
list(FILTER imported INCLUDE REGEX "__rosidl_generator_py$")
foreach(target IN LISTS imported)
  set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "")
endforeach()

# action/ is one level down, or Python would import it from test/ as an empty nav2_msgs.action.
rosidl_generate_interfaces(${PROJECT_NAME}
  "${CMAKE_CURRENT_SOURCE_DIR}/interfaces:action/DockRobot.action"
  "${CMAKE_CURRENT_SOURCE_DIR}/interfaces:action/NavigateToPose.action"
  "${CMAKE_CURRENT_SOURCE_DIR}/interfaces:action/UndockRobot.action"
  DEPENDENCIES action_msgs builtin_interfaces geometry_msgs
)

ament_package()
