# The same line with a train every 10 minutes, the study's other service.
format: 1
extends: railway.yaml
name: Vienna U6 every 10 minutes
timetable: gtfs-ten-minutes
