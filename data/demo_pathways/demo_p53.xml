<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_p53" org="hsa" title="p53 signalling (model-written demo)">
  <entry id="1" name="hsa:472" type="gene">
    <graphics name="ATM" type="rectangle" x="345" y="180" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:11200" type="gene">
    <graphics name="CHEK2" type="rectangle" x="345" y="245" width="60" height="20"/>
  </entry>
  <entry id="3" name="hsa:7157" type="gene">
    <graphics name="TP53" type="rectangle" x="250" y="245" width="60" height="20"/>
  </entry>
  <entry id="4" name="hsa:545" type="gene">
    <graphics name="ATR" type="rectangle" x="345" y="50" width="60" height="20"/>
  </entry>
  <entry id="5" name="hsa:1111" type="gene">
    <graphics name="CHEK1" type="rectangle" x="345" y="115" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:1029" type="gene">
    <graphics name="CDKN2A" type="rectangle" x="250" y="115" width="60" height="20"/>
  </entry>
  <entry id="7" name="hsa:4193" type="gene">
    <graphics name="MDM2" type="rectangle" x="250" y="180" width="60" height="20"/>
  </entry>
  <entry id="8" name="hsa:4194" type="gene">
    <graphics name="MDM4" type="rectangle" x="155" y="180" width="60" height="20"/>
  </entry>
  <entry id="9" name="hsa:1026" type="gene">
    <graphics name="CDKN1A" type="rectangle" x="155" y="375" width="60" height="20"/>
  </entry>
  <entry id="10" name="hsa:1647" type="gene">
    <graphics name="GADD45A" type="rectangle" x="155" y="310" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:27113 hsa:5366" type="gene">
    <graphics name="BBC3" type="rectangle" x="250" y="310" width="60" height="20"/>
  </entry>
  <entry id="12" name="hsa:581" type="gene">
    <graphics name="BAX" type="rectangle" x="345" y="375" width="60" height="20"/>
  </entry>
  <entry id="13" name="hsa:27244 hsa:83667" type="gene">
    <graphics name="SESN1" type="rectangle" x="155" y="245" width="60" height="20"/>
  </entry>
  <entry id="14" name="hsa:1643 hsa:7508" type="gene">
    <graphics name="DDB2" type="rectangle" x="345" y="310" width="60" height="20"/>
  </entry>
  <entry id="15" name="hsa:898" type="gene">
    <graphics name="CCNE1" type="rectangle" x="155" y="430" width="60" height="20"/>
  </entry>
  <entry id="16" name="hsa:1017" type="gene">
    <graphics name="CDK2" type="rectangle" x="155" y="450" width="60" height="20"/>
  </entry>
  <entry id="17" name="undefined" type="group">
    <graphics type="rectangle" x="155" y="440" width="60" height="40"/>
    <component id="15"/>
    <component id="16"/>
  </entry>
  <entry id="18" name="hsa:891" type="gene">
    <graphics name="CCNB1" type="rectangle" x="60" y="365" width="60" height="20"/>
  </entry>
  <entry id="19" name="hsa:983" type="gene">
    <graphics name="CDK1" type="rectangle" x="60" y="385" width="60" height="20"/>
  </entry>
  <entry id="20" name="undefined" type="group">
    <graphics type="rectangle" x="60" y="375" width="60" height="40"/>
    <component id="18"/>
    <component id="19"/>
  </entry>
  <entry id="21" name="hsa:598 hsa:4170" type="gene">
    <graphics name="BCL2L1" type="rectangle" x="250" y="375" width="60" height="20"/>
  </entry>
  <entry id="22" name="hsa:54205" type="gene">
    <graphics name="CYCS" type="rectangle" x="345" y="440" width="60" height="20"/>
  </entry>
  <entry id="23" name="hsa:317" type="gene">
    <graphics name="APAF1" type="rectangle" x="440" y="440" width="60" height="20"/>
  </entry>
  <entry id="24" name="hsa:842" type="gene">
    <graphics name="CASP9" type="rectangle" x="440" y="505" width="60" height="20"/>
  </entry>
  <entry id="25" name="hsa:836" type="gene">
    <graphics name="CASP3" type="rectangle" x="345" y="505" width="60" height="20"/>
  </entry>
  <relation entry1="1" entry2="2" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="1" entry2="3" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="4" entry2="5" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="5" entry2="3" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="2" entry2="3" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="6" entry2="7" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="7" entry2="3" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
  <relation entry1="7" entry2="8" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
  <relation entry1="8" entry2="3" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="3" entry2="7" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="9" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="10" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="11" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="12" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="13" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="14" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="17" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="9" entry2="20" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="10" entry2="20" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="11" entry2="21" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="21" entry2="12" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="12" entry2="22" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="22" entry2="23" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="23" entry2="24" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="24" entry2="25" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
</pathway>
