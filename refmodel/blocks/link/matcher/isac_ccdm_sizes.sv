// Looks up how much data a matcher's block of one profile carries. Latency 0.
`default_nettype none
module isac_ccdm_sizes #(
    parameter int PROFILES = 1,   // operating points
    parameter int PROFILE_W = 1,  // bits of a profile's number
    parameter logic [isac_pkg::ENTRY_W*PROFILES-1:0] KS = 1033,  // a list: k of each profile, profile 0 lowest
    parameter int WORDS = 65      // words of data in a block of any profile
) (
    input  wire  [PROFILE_W-1:0] profile,                         // less than PROFILES
    output logic [$clog2(WORDS+1)+isac_pkg::CCDM_SHIFT_W-1:0] k,  // its data bits
    output logic [$clog2(WORDS+1)-1:0] used_words                 // the words that they reach into
);
    localparam int ENTRY_W = isac_pkg::ENTRY_W;
    localparam int DATA_W = isac_pkg::CCDM_DATA_W;
    localparam int WORD_INDEX_W = $clog2(WORDS + 1);
    localparam int K_W = WORD_INDEX_W + isac_pkg::CCDM_SHIFT_W;

    wire [K_W-1:0] k_of[0:PROFILES-1];
    wire [WORD_INDEX_W-1:0] used_words_of[0:PROFILES-1];

    genvar p;
    generate
        for (p = 0; p < PROFILES; p = p + 1) begin : profiles
            localparam int K = KS[ENTRY_W*p+:ENTRY_W];
            localparam int USED_WORDS = (K + DATA_W - 1) / DATA_W;

            if (USED_WORDS > WORDS) begin : check_words
                ERROR_WORDS_must_hold_the_largest_of_KS stop ();
            end

            assign k_of[p] = K_W'(K);
            assign used_words_of[p] = WORD_INDEX_W'(USED_WORDS);
        end
    endgenerate

    assign k = k_of[profile];
    assign used_words = used_words_of[profile];
endmodule
`default_nettype wire
