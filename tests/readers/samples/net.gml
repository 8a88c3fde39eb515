Creator "ptgl's tests"
graph [
  directed 1
  node [ id "Z&#252;rich" label "city" graphics [ x 1 ] ]
  node [ id "Genève" label "city" ]
  node [ id "a#1" ]
  edge [ source "Zürich" target "Genève" weight 2.5 ]
  edge [ source "Zürich" target "Genève" weight 0.1 ]
  edge [ source "Genève" target "a#1" weight 10 ]
  edge [ source "Zürich" target "a#1" weight 1250 ]
]
