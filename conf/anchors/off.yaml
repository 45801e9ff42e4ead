# Keeps no anchors. Ridge-Oriented Injection (`roi`) needs two, so it then does nothing.
_target_: myco_lab.components.anchors.NoAnchors
