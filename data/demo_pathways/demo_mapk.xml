<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_mapk" org="hsa" title="Growth factors and the ERK cascade (model-written demo)">
  <entry id="1" name="hsa:2247" type="gene">
    <graphics name="FGF2" type="rectangle" x="345" y="50" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:2260" type="gene">
    <graphics name="FGFR1" type="rectangle" x="345" y="115" width="60" height="20"/>
  </entry>
  <entry id="3" name="hsa:1839" type="gene">
    <graphics name="HBEGF" type="rectangle" x="440" y="50" width="60" height="20"/>
  </entry>
  <entry id="4" name="hsa:1956" type="gene">
    <graphics name="EGFR" type="rectangle" x="440" y="115" width="60" height="20"/>
  </entry>
  <entry id="5" name="hsa:10818" type="gene">
    <graphics name="FRS2" type="rectangle" x="345" y="180" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:6464" type="gene">
    <graphics name="SHC1" type="rectangle" x="440" y="180" width="60" height="20"/>
  </entry>
  <entry id="7" name="hsa:2885" type="gene">
    <graphics name="GRB2" type="rectangle" x="345" y="235" width="60" height="20"/>
  </entry>
  <entry id="8" name="hsa:6654" type="gene">
    <graphics name="SOS1" type="rectangle" x="345" y="255" width="60" height="20"/>
  </entry>
  <entry id="9" name="undefined" type="group">
    <graphics type="rectangle" x="345" y="245" width="60" height="40"/>
    <component id="7"/>
    <component id="8"/>
  </entry>
  <entry id="10" name="hsa:10253 hsa:81848" type="gene">
    <graphics name="SPRY2" type="rectangle" x="440" y="245" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:3265 hsa:3845 hsa:4893" type="gene">
    <graphics name="HRAS" type="rectangle" x="250" y="180" width="60" height="20"/>
  </entry>
  <entry id="12" name="hsa:4763" type="gene">
    <graphics name="NF1" type="rectangle" x="250" y="115" width="60" height="20"/>
  </entry>
  <entry id="13" name="hsa:673 hsa:5894" type="gene">
    <graphics name="BRAF" type="rectangle" x="250" y="245" width="60" height="20"/>
  </entry>
  <entry id="14" name="hsa:5604 hsa:5605" type="gene">
    <graphics name="MAP2K1" type="rectangle" x="250" y="310" width="60" height="20"/>
  </entry>
  <entry id="15" name="hsa:5594 hsa:5595" type="gene">
    <graphics name="MAPK1" type="rectangle" x="250" y="375" width="60" height="20"/>
  </entry>
  <entry id="16" name="hsa:1848" type="gene">
    <graphics name="DUSP6" type="rectangle" x="345" y="310" width="60" height="20"/>
  </entry>
  <entry id="17" name="hsa:2002" type="gene">
    <graphics name="ELK1" type="rectangle" x="155" y="430" width="60" height="20"/>
  </entry>
  <entry id="18" name="hsa:6722" type="gene">
    <graphics name="SRF" type="rectangle" x="155" y="450" width="60" height="20"/>
  </entry>
  <entry id="19" name="undefined" type="group">
    <graphics type="rectangle" x="155" y="440" width="60" height="40"/>
    <component id="17"/>
    <component id="18"/>
  </entry>
  <entry id="20" name="hsa:2113" type="gene">
    <graphics name="ETS1" type="rectangle" x="345" y="375" width="60" height="20"/>
  </entry>
  <entry id="21" name="hsa:4609" type="gene">
    <graphics name="MYC" type="rectangle" x="155" y="375" width="60" height="20"/>
  </entry>
  <entry id="22" name="hsa:8061" type="gene">
    <graphics name="FOSL1" type="rectangle" x="250" y="440" width="60" height="20"/>
  </entry>
  <entry id="23" name="hsa:2353" type="gene">
    <graphics name="FOS" type="rectangle" x="60" y="505" width="60" height="20"/>
  </entry>
  <entry id="24" name="hsa:1958" type="gene">
    <graphics name="EGR1" type="rectangle" x="155" y="505" width="60" height="20"/>
  </entry>
  <entry id="25" name="hsa:595" type="gene">
    <graphics name="CCND1" type="rectangle" x="250" y="505" width="60" height="20"/>
  </entry>
  <entry id="26" name="hsa:4953" type="gene">
    <graphics name="ODC1" type="rectangle" x="60" y="440" width="60" height="20"/>
  </entry>
  <relation entry1="1" entry2="2" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="4" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="2" entry2="5" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="4" entry2="6" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="5" entry2="9" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="6" entry2="9" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="10" entry2="9" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="9" entry2="11" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="12" entry2="11" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="11" entry2="13" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="13" entry2="14" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="14" entry2="15" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="16" entry2="15" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="dephosphorylation" value="-p"/>
  </relation>
  <relation entry1="15" entry2="19" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="15" entry2="20" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="15" entry2="21" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="15" entry2="22" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="20" entry2="16" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="19" entry2="23" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="19" entry2="24" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="22" entry2="25" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="21" entry2="26" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
</pathway>
