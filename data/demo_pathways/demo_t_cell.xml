<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_t_cell" org="hsa" title="T cell receptor signalling (model-written demo)">
  <entry id="1" name="hsa:5788" type="gene">
    <graphics name="PTPRC" type="rectangle" x="155" y="50" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:2534 hsa:3932" type="gene">
    <graphics name="FYN" type="rectangle" x="250" y="115" width="60" height="20"/>
  </entry>
  <entry id="3" name="hsa:1445" type="gene">
    <graphics name="CSK" type="rectangle" x="250" y="50" width="60" height="20"/>
  </entry>
  <entry id="4" name="hsa:7535" type="gene">
    <graphics name="ZAP70" type="rectangle" x="250" y="180" width="60" height="20"/>
  </entry>
  <entry id="5" name="hsa:27040" type="gene">
    <graphics name="LAT" type="rectangle" x="250" y="235" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:3937" type="gene">
    <graphics name="LCP2" type="rectangle" x="250" y="255" width="60" height="20"/>
  </entry>
  <entry id="7" name="undefined" type="group">
    <graphics type="rectangle" x="250" y="245" width="60" height="40"/>
    <component id="5"/>
    <component id="6"/>
  </entry>
  <entry id="8" name="hsa:5335" type="gene">
    <graphics name="PLCG1" type="rectangle" x="155" y="310" width="60" height="20"/>
  </entry>
  <entry id="9" name="hsa:868" type="gene">
    <graphics name="CBLB" type="rectangle" x="155" y="245" width="60" height="20"/>
  </entry>
  <entry id="10" name="hsa:3708" type="gene">
    <graphics name="ITPR1" type="rectangle" x="60" y="375" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:5588" type="gene">
    <graphics name="PRKCQ" type="rectangle" x="250" y="310" width="60" height="20"/>
  </entry>
  <entry id="12" name="hsa:10125" type="gene">
    <graphics name="RASGRP1" type="rectangle" x="155" y="375" width="60" height="20"/>
  </entry>
  <entry id="13" name="hsa:5532 hsa:5533" type="gene">
    <graphics name="PPP3CB" type="rectangle" x="60" y="440" width="60" height="20"/>
  </entry>
  <entry id="14" name="hsa:4772 hsa:4773 hsa:4775" type="gene">
    <graphics name="NFATC1" type="rectangle" x="60" y="505" width="60" height="20"/>
  </entry>
  <entry id="15" name="hsa:84433" type="gene">
    <graphics name="CARD11" type="rectangle" x="250" y="375" width="60" height="20"/>
  </entry>
  <entry id="16" name="hsa:8915" type="gene">
    <graphics name="BCL10" type="rectangle" x="250" y="430" width="60" height="20"/>
  </entry>
  <entry id="17" name="hsa:10892" type="gene">
    <graphics name="MALT1" type="rectangle" x="250" y="450" width="60" height="20"/>
  </entry>
  <entry id="18" name="undefined" type="group">
    <graphics type="rectangle" x="250" y="440" width="60" height="40"/>
    <component id="16"/>
    <component id="17"/>
  </entry>
  <entry id="19" name="hsa:3551" type="gene">
    <graphics name="IKBKB" type="rectangle" x="250" y="505" width="60" height="20"/>
  </entry>
  <relation entry1="1" entry2="2" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="dephosphorylation" value="-p"/>
  </relation>
  <relation entry1="3" entry2="2" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="2" entry2="4" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="4" entry2="7" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="7" entry2="8" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="8" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
  <relation entry1="8" entry2="10" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="8" entry2="11" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="8" entry2="12" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="10" entry2="13" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="13" entry2="14" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="dephosphorylation" value="-p"/>
  </relation>
  <relation entry1="11" entry2="15" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="15" entry2="18" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="18" entry2="19" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
</pathway>
