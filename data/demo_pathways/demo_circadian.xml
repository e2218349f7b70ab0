<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_circadian" org="hsa" title="Circadian clock (model-written demo)">
  <entry id="1" name="hsa:9575 hsa:4862" type="gene">
    <graphics name="CLOCK" type="rectangle" x="250" y="170" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:406" type="gene">
    <graphics name="BMAL1" type="rectangle" x="250" y="190" width="60" height="20"/>
  </entry>
  <entry id="3" name="undefined" type="group">
    <graphics type="rectangle" x="250" y="180" width="60" height="40"/>
    <component id="1"/>
    <component id="2"/>
  </entry>
  <entry id="4" name="hsa:5187 hsa:8864 hsa:8863" type="gene">
    <graphics name="PER1" type="rectangle" x="155" y="115" width="60" height="20"/>
  </entry>
  <entry id="5" name="hsa:1407 hsa:1408" type="gene">
    <graphics name="CRY1" type="rectangle" x="250" y="115" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:9572 hsa:9975" type="gene">
    <graphics name="NR1D1" type="rectangle" x="345" y="180" width="60" height="20"/>
  </entry>
  <entry id="7" name="hsa:6095" type="gene">
    <graphics name="RORA" type="rectangle" x="250" y="245" width="60" height="20"/>
  </entry>
  <entry id="8" name="hsa:1628" type="gene">
    <graphics name="DBP" type="rectangle" x="155" y="245" width="60" height="20"/>
  </entry>
  <entry id="9" name="hsa:1453 hsa:1454" type="gene">
    <graphics name="CSNK1D" type="rectangle" x="155" y="50" width="60" height="20"/>
  </entry>
  <entry id="10" name="hsa:8945" type="gene">
    <graphics name="BTRC" type="rectangle" x="60" y="50" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:26224" type="gene">
    <graphics name="FBXL3" type="rectangle" x="250" y="50" width="60" height="20"/>
  </entry>
  <entry id="12" name="hsa:4783" type="gene">
    <graphics name="NFIL3" type="rectangle" x="345" y="245" width="60" height="20"/>
  </entry>
  <relation entry1="3" entry2="4" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="5" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="6" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="7" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="8" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="4" entry2="5" type="PPrel">
    <subtype name="binding/association" value="---"/>
  </relation>
  <relation entry1="5" entry2="3" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="9" entry2="4" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="10" entry2="4" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
  <relation entry1="11" entry2="5" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
  <relation entry1="6" entry2="2" type="GErel">
    <subtype name="repression" value="--|"/>
  </relation>
  <relation entry1="6" entry2="12" type="GErel">
    <subtype name="repression" value="--|"/>
  </relation>
  <relation entry1="7" entry2="2" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="7" entry2="12" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
</pathway>
