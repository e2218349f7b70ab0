"""The ranking of pathways on studies with a known answer, beside GSEApy and decoupler."""
