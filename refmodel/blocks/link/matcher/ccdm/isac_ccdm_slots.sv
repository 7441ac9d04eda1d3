// Keeps CCDM_SLOTS blocks under way, for the matcher and the dematcher. Each slot goes round three phases:
//
//     loaded from s_axis -> running in the ring -> read out -> free again
//
// The slots take their turns in order, so blocks leave as they came. The memories are the user's; this gives their
// addresses. A beat is loaded 1 clock after it is taken, and reading begins 2 clocks after `finish` at the earliest.
`default_nettype none
module isac_ccdm_slots #(
    parameter int IN_W = 16,         // bits in an input beat
    parameter int IN_COUNT = 65,     // input beats in a block
    parameter int IN_INDEX_W = 7,    // bits of load_index
    parameter int OUT_COUNT = 792,   // output beats in a block
    parameter int OUT_INDEX_W = 10,  // bits of read_index
    parameter int PROFILES = 1,      // operating points; a number past the last stands for the last
    parameter int PROFILE_W = 1      // bits of a profile's number
) (
    input  wire  clk,
    input  wire  rst,
    // tuser is the profile, which is taken from a block's first beat.
    input  wire  [IN_W-1:0] s_axis_tdata,
    input  wire  [PROFILE_W-1:0] s_axis_tuser,
    input  wire  s_axis_tlast,
    input  wire  s_axis_tvalid,
    output logic s_axis_tready,
    // Loading
    output logic loading,                                  // a beat is to be stored in this clock
    output logic [isac_pkg::CCDM_SLOT_W-1:0] load_slot,    // its slot
    output logic [IN_INDEX_W-1:0] load_index,              // its place in the block
    output logic [IN_W-1:0] load_data,                     // the beat
    output logic [PROFILE_W-1:0] load_profile,             // the block's profile; it holds until `start`
    // Running
    input  wire  [isac_pkg::CCDM_SLOT_W-1:0] ring_slot,    // the slot that is a clock short of the ring's entry
    output logic start,                                    // the loaded block enters the ring
    input  wire  finish,                                   // the block in ring_slot has done its last step
    // Reading
    input  wire  ce,                                       // stalls the reading alone
    output logic reading,                                  // a beat is to be read in this clock
    output logic read_last,                                // it is the block's last
    output logic [isac_pkg::CCDM_SLOT_W-1:0] read_slot,    // its slot
    output logic [OUT_INDEX_W-1:0] read_index,             // its place in the block
    output logic [PROFILE_W-1:0] read_profile,             // the block's profile
    output logic read_wrong_tlast                          // the block came with a wrong tlast
);
    localparam int SLOTS = isac_pkg::CCDM_SLOTS;
    localparam int SLOT_W = isac_pkg::CCDM_SLOT_W;
    localparam logic [SLOT_W-1:0] LAST_SLOT = SLOT_W'(SLOTS - 1);

    generate
        if (IN_COUNT < 1 || IN_INDEX_W < $clog2(IN_COUNT)) begin : check_in_count
            ERROR_IN_COUNT_must_be_positive_and_fit_IN_INDEX_W stop ();
        end
        if (OUT_COUNT < 1 || OUT_INDEX_W < $clog2(OUT_COUNT)) begin : check_out_count
            ERROR_OUT_COUNT_must_be_positive_and_fit_OUT_INDEX_W stop ();
        end
        if (PROFILES < 1 || PROFILE_W < 1 || PROFILE_W < $clog2(PROFILES)) begin : check_profiles
            ERROR_PROFILES_must_be_positive_and_fit_PROFILE_W stop ();
        end
    endgenerate

    // What is known of each slot.
    logic [SLOTS-1:0] busy;      // from before its first beat is taken until its last is read
    logic [SLOTS-1:0] finished;  // its block has left the ring, and can be read
    logic wrong_tlast[0:SLOTS-1];
    logic [PROFILE_W-1:0] profiles[0:SLOTS-1];

    // ---- Taking: blocks of exactly IN_COUNT beats, once load_slot is free
    logic accepting;
    logic framed_valid;
    logic framed_first;
    logic framed_last;
    logic [IN_W-1:0] framed_data;
    logic [isac_pkg::FLAG_W-1:0] framed_flags;
    isac_framer #(.WIDTH(IN_W), .SIZE(IN_COUNT)) framer (
        .clk, .rst,
        .s_axis_tdata, .s_axis_tuser({isac_pkg::FLAG_W{1'b0}}), .s_axis_tlast, .s_axis_tvalid, .s_axis_tready,
        .data(framed_data), .flags(framed_flags), .last(framed_last), .valid(framed_valid), .ready(accepting)
    );

    wire claiming = !accepting && !busy[load_slot];
    wire taking = accepting && framed_valid;
    wire profile_exists = PROFILES > 1 && 32'(s_axis_tuser) < PROFILES;

    always_ff @(posedge clk) begin
        if (rst) begin
            accepting <= 1'b0;
            framed_first <= 1'b1;
        end else if (taking) begin
            accepting <= !framed_last;
            framed_first <= framed_last;
        end else if (claiming) begin
            accepting <= 1'b1;
        end
    end

    // ---- Loading, a clock later
    logic load_last;
    isac_valid #(.DEPTH(1)) loading_line (.clk, .rst, .ce(1'b1), .d(taking), .q(loading));

    always_ff @(posedge clk) begin
        load_data <= framed_data;
        load_last <= framed_last;
        if (taking) begin
            load_index <= framed_first ? '0 : load_index + 1'b1;
            if (framed_first) load_profile <= profile_exists ? s_axis_tuser : PROFILE_W'(PROFILES - 1);
        end
    end

    // The flag comes with a block's last beat, which is the last to write it.
    always_ff @(posedge clk) begin
        if (taking) wrong_tlast[load_slot] <= |(framed_flags & isac_pkg::WRONG_TLAST);
    end

    // ---- Starting: the loaded block waits until its slot comes round
    logic loaded;
    always_ff @(posedge clk) begin
        if (rst) begin
            loaded <= 1'b0;
            start <= 1'b0;
            load_slot <= '0;
        end else begin
            start <= loaded && ring_slot == load_slot;
            if (start) begin
                loaded <= 1'b0;
                load_slot <= load_slot == LAST_SLOT ? '0 : load_slot + 1'b1;
            end else if (loading && load_last) begin
                loaded <= 1'b1;
            end
        end
    end

    always_ff @(posedge clk) begin
        if (start) profiles[load_slot] <= load_profile;
    end

    // ---- Reading, once read_slot has finished
    wire beat_read = ce && reading;
    wire block_read = beat_read && read_last;
    assign read_last = read_index == OUT_INDEX_W'(OUT_COUNT - 1);
    assign read_profile = profiles[read_slot];
    assign read_wrong_tlast = wrong_tlast[read_slot];

    always_ff @(posedge clk) begin
        if (rst) begin
            reading <= 1'b0;
            read_index <= '0;
            read_slot <= '0;
        end else begin
            if (!reading) reading <= finished[read_slot];
            if (beat_read) read_index <= read_last ? '0 : read_index + 1'b1;
            if (block_read) begin
                reading <= 1'b0;
                read_slot <= read_slot == LAST_SLOT ? '0 : read_slot + 1'b1;
            end
        end
    end

    // ---- The phase of each slot
    genvar s;
    generate
        for (s = 0; s < SLOTS; s = s + 1) begin : slots
            wire freeing = block_read && read_slot == SLOT_W'(s);

            always_ff @(posedge clk) begin
                if (rst || freeing) begin
                    busy[s] <= 1'b0;
                    finished[s] <= 1'b0;
                end else begin
                    if (claiming && load_slot == SLOT_W'(s)) busy[s] <= 1'b1;
                    if (finish && ring_slot == SLOT_W'(s)) finished[s] <= 1'b1;
                end
            end
        end
    endgenerate
endmodule
`default_nettype wire
