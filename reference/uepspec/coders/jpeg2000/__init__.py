"""JPEG 2000 Part 1 (ITU-T T.800): `codec` for codestreams, `blocks` for code blocks as units.

In reading order, which is the order of the data:

    _transforms   level shift, colour transform and wavelet
    _contexts     what a sample's neighbours say about it
    _passes       the three passes over each bit plane of a code block
    _mq           the arithmetic coder
    _block        one code block, from coefficients to bytes and back
    _distortion   what each pass is worth in the picture
    _rate         how deep to code, and where to cut each block
    _header       what the headers of a codestream say
    _geometry     precincts, and the order of packets
    _tag_tree     the quadtree code in packet headers
    _packets      packet headers and bodies
    _markers      writing those headers; `_parser` reads them, and `_jp2` the boxes around them
    _encoder      all of these in turn, and `_decoder` the way back
    _profile      the error after each prefix of a layered codestream
    _layout       the numbering of code blocks, and the few bytes that stand for the headers
"""
