<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_myogenesis" org="hsa" title="Myogenesis (model-written demo)">
  <entry id="1" name="hsa:5077 hsa:5081" type="gene">
    <graphics name="PAX3" type="rectangle" x="155" y="50" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:4617" type="gene">
    <graphics name="MYF5" type="rectangle" x="155" y="115" width="60" height="20"/>
  </entry>
  <entry id="3" name="hsa:4654" type="gene">
    <graphics name="MYOD1" type="rectangle" x="250" y="180" width="60" height="20"/>
  </entry>
  <entry id="4" name="hsa:3397 hsa:3398 hsa:3399" type="gene">
    <graphics name="ID1" type="rectangle" x="345" y="115" width="60" height="20"/>
  </entry>
  <entry id="5" name="hsa:7291" type="gene">
    <graphics name="TWIST1" type="rectangle" x="250" y="115" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:4851 hsa:4854" type="gene">
    <graphics name="NOTCH1" type="rectangle" x="440" y="245" width="60" height="20"/>
  </entry>
  <entry id="7" name="hsa:23462" type="gene">
    <graphics name="HEY1" type="rectangle" x="345" y="310" width="60" height="20"/>
  </entry>
  <entry id="8" name="hsa:4656" type="gene">
    <graphics name="MYOG" type="rectangle" x="250" y="310" width="60" height="20"/>
  </entry>
  <entry id="9" name="hsa:50937" type="gene">
    <graphics name="CDON" type="rectangle" x="60" y="115" width="60" height="20"/>
  </entry>
  <entry id="10" name="hsa:1432" type="gene">
    <graphics name="MAPK14" type="rectangle" x="60" y="180" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:4205 hsa:4208" type="gene">
    <graphics name="MEF2A" type="rectangle" x="155" y="245" width="60" height="20"/>
  </entry>
  <entry id="12" name="hsa:9759 hsa:10014" type="gene">
    <graphics name="HDAC4" type="rectangle" x="60" y="245" width="60" height="20"/>
  </entry>
  <entry id="13" name="hsa:1026" type="gene">
    <graphics name="CDKN1A" type="rectangle" x="155" y="180" width="60" height="20"/>
  </entry>
  <entry id="14" name="hsa:1013" type="gene">
    <graphics name="CDH15" type="rectangle" x="345" y="180" width="60" height="20"/>
  </entry>
  <entry id="15" name="hsa:1674" type="gene">
    <graphics name="DES" type="rectangle" x="345" y="245" width="60" height="20"/>
  </entry>
  <entry id="16" name="hsa:4618" type="gene">
    <graphics name="MYF6" type="rectangle" x="155" y="375" width="60" height="20"/>
  </entry>
  <entry id="17" name="hsa:1134 hsa:1146" type="gene">
    <graphics name="CHRNA1" type="rectangle" x="155" y="440" width="60" height="20"/>
  </entry>
  <entry id="18" name="hsa:4621 hsa:4626" type="gene">
    <graphics name="MYH3" type="rectangle" x="155" y="310" width="60" height="20"/>
  </entry>
  <entry id="19" name="hsa:7138 hsa:7139 hsa:7140" type="gene">
    <graphics name="TNNT1" type="rectangle" x="250" y="375" width="60" height="20"/>
  </entry>
  <entry id="20" name="hsa:58 hsa:70" type="gene">
    <graphics name="ACTA1" type="rectangle" x="345" y="375" width="60" height="20"/>
  </entry>
  <entry id="21" name="hsa:1158" type="gene">
    <graphics name="CKM" type="rectangle" x="60" y="310" width="60" height="20"/>
  </entry>
  <relation entry1="1" entry2="2" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="1" entry2="3" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="2" entry2="3" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="4" entry2="3" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="5" entry2="3" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="6" entry2="7" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="7" entry2="8" type="GErel">
    <subtype name="repression" value="--|"/>
  </relation>
  <relation entry1="9" entry2="10" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="10" entry2="11" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="12" entry2="11" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="3" entry2="8" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="13" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="14" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="15" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="11" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="8" entry2="16" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="8" entry2="17" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="8" entry2="18" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="8" entry2="19" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="8" entry2="20" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="11" entry2="8" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="11" entry2="21" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="11" entry2="18" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
</pathway>
