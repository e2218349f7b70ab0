<?xml version="1.0" encoding="UTF-8"?>
<!-- A model-written sketch of textbook signalling, for demonstration only. It is not a KEGG map. -->
<pathway name="path:demo_toll" org="hsa" title="Toll-like receptors (model-written demo)">
  <entry id="1" name="hsa:7099" type="gene">
    <graphics name="TLR4" type="rectangle" x="345" y="50" width="60" height="20"/>
  </entry>
  <entry id="2" name="hsa:114609" type="gene">
    <graphics name="TIRAP" type="rectangle" x="345" y="115" width="60" height="20"/>
  </entry>
  <entry id="3" name="hsa:148022" type="gene">
    <graphics name="TICAM1" type="rectangle" x="250" y="115" width="60" height="20"/>
  </entry>
  <entry id="4" name="hsa:7098" type="gene">
    <graphics name="TLR3" type="rectangle" x="250" y="50" width="60" height="20"/>
  </entry>
  <entry id="5" name="hsa:4615" type="gene">
    <graphics name="MYD88" type="rectangle" x="345" y="180" width="60" height="20"/>
  </entry>
  <entry id="6" name="hsa:51135" type="gene">
    <graphics name="IRAK4" type="rectangle" x="250" y="245" width="60" height="20"/>
  </entry>
  <entry id="7" name="hsa:3654" type="gene">
    <graphics name="IRAK1" type="rectangle" x="155" y="310" width="60" height="20"/>
  </entry>
  <entry id="8" name="hsa:54472" type="gene">
    <graphics name="TOLLIP" type="rectangle" x="60" y="245" width="60" height="20"/>
  </entry>
  <entry id="9" name="hsa:7189" type="gene">
    <graphics name="TRAF6" type="rectangle" x="155" y="375" width="60" height="20"/>
  </entry>
  <entry id="10" name="hsa:6885" type="gene">
    <graphics name="MAP3K7" type="rectangle" x="155" y="430" width="60" height="20"/>
  </entry>
  <entry id="11" name="hsa:10454 hsa:23118" type="gene">
    <graphics name="TAB1" type="rectangle" x="155" y="450" width="60" height="20"/>
  </entry>
  <entry id="12" name="undefined" type="group">
    <graphics type="rectangle" x="155" y="440" width="60" height="40"/>
    <component id="10"/>
    <component id="11"/>
  </entry>
  <entry id="13" name="hsa:1147 hsa:3551" type="gene">
    <graphics name="CHUK" type="rectangle" x="155" y="505" width="60" height="20"/>
  </entry>
  <entry id="14" name="hsa:4792" type="gene">
    <graphics name="NFKBIA" type="rectangle" x="60" y="505" width="60" height="20"/>
  </entry>
  <entry id="15" name="hsa:4790" type="gene">
    <graphics name="NFKB1" type="rectangle" x="60" y="430" width="60" height="20"/>
  </entry>
  <entry id="16" name="hsa:5970" type="gene">
    <graphics name="RELA" type="rectangle" x="60" y="450" width="60" height="20"/>
  </entry>
  <entry id="17" name="undefined" type="group">
    <graphics type="rectangle" x="60" y="440" width="60" height="40"/>
    <component id="15"/>
    <component id="16"/>
  </entry>
  <entry id="18" name="hsa:7128" type="gene">
    <graphics name="TNFAIP3" type="rectangle" x="60" y="375" width="60" height="20"/>
  </entry>
  <entry id="19" name="hsa:7187" type="gene">
    <graphics name="TRAF3" type="rectangle" x="250" y="180" width="60" height="20"/>
  </entry>
  <entry id="20" name="hsa:29110 hsa:9641" type="gene">
    <graphics name="TBK1" type="rectangle" x="155" y="180" width="60" height="20"/>
  </entry>
  <entry id="21" name="hsa:3661" type="gene">
    <graphics name="IRF3" type="rectangle" x="155" y="245" width="60" height="20"/>
  </entry>
  <relation entry1="1" entry2="2" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="1" entry2="3" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="4" entry2="3" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="2" entry2="5" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="5" entry2="6" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="6" entry2="7" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="8" entry2="7" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="7" entry2="9" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="9" entry2="12" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="ubiquitination" value="+u"/>
  </relation>
  <relation entry1="12" entry2="13" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="13" entry2="14" type="PPrel">
    <subtype name="inhibition" value="--|"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
  <relation entry1="14" entry2="17" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="17" entry2="14" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="17" entry2="18" type="GErel">
    <subtype name="expression" value="--&gt;"/>
  </relation>
  <relation entry1="18" entry2="9" type="PPrel">
    <subtype name="inhibition" value="--|"/>
  </relation>
  <relation entry1="3" entry2="19" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="19" entry2="20" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
  </relation>
  <relation entry1="20" entry2="21" type="PPrel">
    <subtype name="activation" value="--&gt;"/>
    <subtype name="phosphorylation" value="+p"/>
  </relation>
</pathway>
