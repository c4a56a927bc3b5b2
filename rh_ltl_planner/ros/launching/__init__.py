"""What the files in launch/ start. Only `nav2_parameters` imports without launch_ros."""
