<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_cell_cycle" org="hsa" title="Cell cycle (model-written demo)">
  <entry id="1" name="hsa:4609" type="gene">
    <graphics name="MYC" type="rectangle" x="155" y="50" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:595 hsa:894" type="gene">
    <graphics name="CCND1" type="rectangle" x="60" y="105" width="60" height="20"/>
  </entry>
  <entry id="3" name="hsa:1019 hsa:1021" type="gene">
    <graphics name="CDK4" type="rectangle" x="60" y="125" width="60" height="20"/>
  </entry>
  <entry id="4" name="undefined" type="group">
    <graphics type="rectangle" x="60" y="115" width="60" height="40"/>
    <component id="2"/>
    <component id="3"/>
  </entry>
  <entry id="5" name="hsa:993" type="gene">
    <graphics name="CDC25A" type="rectangle" x="155" y="115" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:1026" type="gene">
    <graphics name="CDKN1A" type="rectangle" x="250" y="50" width="60" height="20"/>
  </entry>
  <entry id="7" name="hsa:1029 hsa:1030" type="gene">
    <graphics name="CDKN2A" type="rectangle" x="60" y="50" width="60" height="20"/>
  </entry>
  <entry id="8" name="hsa:5925" type="gene">
    <graphics name="RB1" type="rectangle" x="155" y="180" width="60" height="20"/>
  </entry>
  <entry id="9" name="hsa:1869 hsa:1870 hsa:1871" type="gene">
    <graphics name="E2F1" type="rectangle" x="250" y="180" width="60" height="20"/>
  </entry>
  <entry id="10" name="hsa:898" type="gene">
    <graphics name="CCNE1" type="rectangle" x="250" y="105" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:1017" type="gene">
    <graphics name="CDK2" type="rectangle" x="250" y="125" width="60" height="20"/>
  </entry>
  <entry id="12" name="undefined" type="group">
    <graphics type="rectangle" x="250" y="115" width="60" height="40"/>
    <component id="10"/>
    <component id="11"/>
  </entry>
  <entry id="13" name="hsa:890" type="gene">
    <graphics name="CCNA2" type="rectangle" x="155" y="245" width="60" height="20"/>
  </entry>
  <entry id="14" name="hsa:990" type="gene">
    <graphics name="CDC6" type="rectangle" x="345" y="245" width="60" height="20"/>
  </entry>
  <entry id="15" name="hsa:4171 hsa:4172 hsa:4174" type="gene">
    <graphics name="MCM2" type="rectangle" x="345" y="310" width="60" height="20"/>
  </entry>
  <entry id="16" name="hsa:5111" type="gene">
    <graphics name="PCNA" type="rectangle" x="250" y="245" width="60" height="20"/>
  </entry>
  <entry id="17" name="hsa:2305" type="gene">
    <graphics name="FOXM1" type="rectangle" x="155" y="310" width="60" height="20"/>
  </entry>
  <entry id="18" name="hsa:1027" type="gene">
    <graphics name="CDKN1B" type="rectangle" x="345" y="115" width="60" height="20"/>
  </entry>
  <entry id="19" name="hsa:6502" type="gene">
    <graphics name="SKP2" type="rectangle" x="345" y="50" width="60" height="20"/>
  </entry>
  <entry id="20" name="hsa:891" type="gene">
    <graphics name="CCNB1" type="rectangle" x="250" y="430" width="60" height="20"/>
  </entry>
  <entry id="21" name="hsa:983" type="gene">
    <graphics name="CDK1" type="rectangle" x="250" y="450" width="60" height="20"/>
  </entry>
  <entry id="22" name="undefined" type="group">
    <graphics type="rectangle" x="250" y="440" width="60" height="40"/>
    <component id="20"/>
    <component id="21"/>
  </entry>
  <entry id="23" name="hsa:5347" type="gene">
    <graphics name="PLK1" type="rectangle" x="250" y="310" width="60" height="20"/>
  </entry>
  <entry id="24" name="hsa:991" type="gene">
    <graphics name="CDC20" type="rectangle" x="60" y="310" width="60" height="20"/>
  </entry>
  <entry id="25" name="hsa:995" type="gene">
    <graphics name="CDC25C" type="rectangle" x="345" y="375" width="60" height="20"/>
  </entry>
  <entry id="26" name="hsa:7465" type="gene">
    <graphics name="WEE1" type="rectangle" x="250" y="375" width="60" height="20"/>
  </entry>
  <entry id="27" name="hsa:701 hsa:4085" type="gene">
    <graphics name="BUB1B" type="rectangle" x="60" y="245" width="60" height="20"/>
  </entry>
  <entry id="28" name="hsa:9232" type="gene">
    <graphics name="PTTG1" type="rectangle" x="60" y="375" width="60" height="20"/>
  </entry>
  <relation entry1="1" entry2="2" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="1" entry2="5" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="1" entry2="6" type="GErel">
    <subtype name="repression" value="--|"/>
  </relation>
  <relation entry1="7" entry2="4" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="4" entry2="8" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="8" entry2="9" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="9" entry2="10" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="13" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="14" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="15" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="16" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="17" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="5" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="5" entry2="12" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="dephosphorylation" value="-p"/>
  </relation>
  <relation entry1="12" entry2="8" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="6" entry2="12" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="18" entry2="12" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="19" entry2="18" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
  <relation entry1="14" entry2="15" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="13" entry2="17" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="17" entry2="20" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="17" entry2="23" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="17" entry2="24" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="23" entry2="25" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="23" entry2="26" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="25" entry2="22" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="dephosphorylation" value="-p"/>
  </relation>
  <relation entry1="26" entry2="22" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="27" entry2="24" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="24" entry2="28" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
</pathway>
