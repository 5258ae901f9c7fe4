name: gaugemark
display_name: gaugemark
contributions: {}
