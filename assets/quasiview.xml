<?xml version="1.0" encoding="UTF-8"?>
<!-- The kinds of capture that a desktop does not know. TIFF stays with picture viewers. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-npy">
    <comment>NumPy array</comment>
    <glob pattern="*.npy"/>
    <magic><match type="string" offset="0" value="\x93NUMPY"/></magic>
  </mime-type>
  <mime-type type="application/x-npz">
    <comment>NumPy archive</comment>
    <glob pattern="*.npz"/>
  </mime-type>
  <mime-type type="application/x-horao-cod">
    <comment>HORAO capture</comment>
    <glob pattern="*.cod"/>
  </mime-type>
  <mime-type type="application/x-matlab-data">
    <comment>MATLAB data</comment>
    <glob pattern="*.mat"/>
  </mime-type>
</mime-info>
