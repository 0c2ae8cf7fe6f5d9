# Table 3 of Lopes, Sikora, Michels and Magatão, "A New Model for Simultaneous Balancing and Cyclical Sequencing of
# Asynchronous Mixed-Model Assembly Lines with Parallel Stations": five models on three stations, already balanced.
station_times:
  m1: [12, 4, 6]
  m2: [4, 6, 6]
  m3: [4, 6, 4]
  m4: [4, 7, 7]
  m5: [6, 6, 4]
