"""Modulation and coding schemes: a constellation together with the 5G LDPC code, and the SNR that the two need.

    code_rate    which code a profile gets
    scheme       where a label's bits lie in the code word, chosen by prediction
    code_words   where code words lie on the air, and the noise and fades that they meet
    waterfall    the SNR at which a tenth of the frames fail, by simulation
    float_link   the same for a scheme that has not been built

Nothing here knows a Design, so training can use it too.
"""
