<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_igf_akt" org="hsa" title="IGF, AKT and mTOR (model-written demo)">
  <entry id="1" name="hsa:3487 hsa:3488" type="gene">
    <graphics name="IGFBP4" type="rectangle" x="440" y="50" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:3479 hsa:3481" type="gene">
    <graphics name="IGF1" type="rectangle" x="440" y="115" width="60" height="20"/>
  </entry>
  <entry id="3" name="hsa:3480" type="gene">
    <graphics name="IGF1R" type="rectangle" x="440" y="180" width="60" height="20"/>
  </entry>
  <entry id="4" name="hsa:3667" type="gene">
    <graphics name="IRS1" type="rectangle" x="345" y="180" width="60" height="20"/>
  </entry>
  <entry id="5" name="hsa:5290" type="gene">
    <graphics name="PIK3CA" type="rectangle" x="345" y="235" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:5295" type="gene">
    <graphics name="PIK3R1" type="rectangle" x="345" y="255" width="60" height="20"/>
  </entry>
  <entry id="7" name="undefined" type="group">
    <graphics type="rectangle" x="345" y="245" width="60" height="40"/>
    <component id="5"/>
    <component id="6"/>
  </entry>
  <entry id="8" name="hsa:5170" type="gene">
    <graphics name="PDPK1" type="rectangle" x="345" y="310" width="60" height="20"/>
  </entry>
  <entry id="9" name="hsa:5728" type="gene">
    <graphics name="PTEN" type="rectangle" x="440" y="310" width="60" height="20"/>
  </entry>
  <entry id="10" name="hsa:207 hsa:208" type="gene">
    <graphics name="AKT1" type="rectangle" x="250" y="310" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:7248" type="gene">
    <graphics name="TSC1" type="rectangle" x="155" y="300" width="60" height="20"/>
  </entry>
  <entry id="12" name="hsa:7249" type="gene">
    <graphics name="TSC2" type="rectangle" x="155" y="320" width="60" height="20"/>
  </entry>
  <entry id="13" name="undefined" type="group">
    <graphics type="rectangle" x="155" y="310" width="60" height="40"/>
    <component id="11"/>
    <component id="12"/>
  </entry>
  <entry id="14" name="hsa:2932" type="gene">
    <graphics name="GSK3B" type="rectangle" x="345" y="375" width="60" height="20"/>
  </entry>
  <entry id="15" name="hsa:2308 hsa:2309" type="gene">
    <graphics name="FOXO1" type="rectangle" x="250" y="375" width="60" height="20"/>
  </entry>
  <entry id="16" name="hsa:2997" type="gene">
    <graphics name="GYS1" type="rectangle" x="345" y="440" width="60" height="20"/>
  </entry>
  <entry id="17" name="hsa:114907" type="gene">
    <graphics name="FBXO32" type="rectangle" x="155" y="440" width="60" height="20"/>
  </entry>
  <entry id="18" name="hsa:84676" type="gene">
    <graphics name="TRIM63" type="rectangle" x="250" y="440" width="60" height="20"/>
  </entry>
  <entry id="19" name="hsa:5562" type="gene">
    <graphics name="PRKAA1" type="rectangle" x="250" y="245" width="60" height="20"/>
  </entry>
  <entry id="20" name="hsa:6009" type="gene">
    <graphics name="RHEB" type="rectangle" x="155" y="245" width="60" height="20"/>
  </entry>
  <entry id="21" name="hsa:2475" type="gene">
    <graphics name="MTOR" type="rectangle" x="155" y="170" width="60" height="20"/>
  </entry>
  <entry id="22" name="hsa:57521" type="gene">
    <graphics name="RPTOR" type="rectangle" x="155" y="190" width="60" height="20"/>
  </entry>
  <entry id="23" name="undefined" type="group">
    <graphics type="rectangle" x="155" y="180" width="60" height="40"/>
    <component id="21"/>
    <component id="22"/>
  </entry>
  <entry id="24" name="hsa:6198" type="gene">
    <graphics name="RPS6KB1" type="rectangle" x="250" y="180" width="60" height="20"/>
  </entry>
  <entry id="25" name="hsa:1978" type="gene">
    <graphics name="EIF4EBP1" type="rectangle" x="60" y="180" width="60" height="20"/>
  </entry>
  <entry id="26" name="hsa:1977" type="gene">
    <graphics name="EIF4E" type="rectangle" x="60" y="245" width="60" height="20"/>
  </entry>
  <relation entry1="1" entry2="2" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="2" entry2="3" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="3" entry2="4" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="4" entry2="7" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="7" entry2="8" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="8" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="8" entry2="10" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="10" entry2="13" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="10" entry2="14" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="10" entry2="15" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="14" entry2="16" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="15" entry2="17" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="15" entry2="18" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="19" entry2="13" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="13" entry2="20" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="20" entry2="23" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="23" entry2="24" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="23" entry2="25" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="25" entry2="26" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="24" entry2="4" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
</pathway>
