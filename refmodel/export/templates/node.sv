{% from "wrapper_parts.sv" import block_instance, heading, nets, opening %}
{% set glue = core.glue %}
{% set profile_w = glue.blocks.PROFILE_W %}
{% set tag_w = glue.decoder.TAG_W %}
{% set letters_w = [glue.data.LANES, 1] | max %}
{% set matchers = core.matchers | list %}
{% set fec = core.fec_nets %}
{% macro vector(width) %}logic [{{ width - 1 }}:0]{% endmacro %}
{% macro block(name, rst, signals={}) %}{{ block_instance(name, core.instances[name], rst, signals) }}{% endmacro %}
{# Some signals of a stream, on ports of these names. #}
{% macro stream(port, net, roles="data user last valid ready") %}
{% for role in roles.split() %}.{{ port }}_t{{ role }}({{ net }}_t{{ role }}){{ "" if loop.last else ", " }}{% endfor %}
{% endmacro %}
{# A signal of each matcher's stream, with that of Q higher, and a constant for one that is not there. #}
{% macro of_both(net, signal, absent) -%}
{% set of_i = net ~ "_" ~ signal if matchers else absent %}
{% set of_q = net ~ "_q_" ~ signal if "_q" in matchers else absent %}
{{ "{%s, %s}" % (of_q, of_i) }}
{%- endmacro %}
{# The letters of each matcher's stream, as a label holds them: that of I higher. #}
{% macro letters(net) -%}
{{ "{%s_tdata, %s_q_tdata}" % (net, net) if "_q" in matchers else net ~ "_tdata" }}
{%- endmacro %}
// {{ banner }}
// The whole node: transmitter, fading receiver and radar. Its manual is docs/blocks/node.md of isac-refmodel.
// Reset is synchronous and active high. In tdata, the bits above the last lane are padding.
{{ heading(core, has_rom) ~ nets(core) }}
    // ======== The registers. An event is high for one clock.
{% for field, width in register_signals.items() %}
    {{ vector(width) }} {{ field }};
{% endfor %}

    {{ core.registers_module }} u_registers (
{% for pin in core.pins if pin.bus %}
        .{{ pin.name }},
{% endfor %}
{% for field in register_signals %}
        .{{ field }},
{% endfor %}
        .clk,
        .rst
    );
    assign design_hash = 32'h{{ "%08x" % own_hash }};
    assign running = run;
    assign block_dropped_event = blocks_dropped_event;
    assign list_dropped_event = lists_dropped_event;
    assign echo_dropped_event = echoes_dropped_event;
    assign bad_block_event = blocks_bad_event;
    assign clipped_event = symbols_clipped_event;
    assign encoder_fault_event = encoder_faults_event;
    assign decoder_tlast_event = decoder_faults_event;
    assign decoder_failed_event = decoder_failures_event;
    assign sequence_break_event = sequence_breaks_event;

    // While the node is stopped, all else is held in reset. Each part has a register of its own for that.
    logic stop_radar;
    logic stop_receiver;
    logic stop_air;
    logic stop_transmitter;
    always_ff @(posedge clk) begin
        stop_radar <= rst || !run;
        stop_receiver <= rst || !run || stop_radar;
        stop_air <= rst || !run || stop_receiver;
        stop_transmitter <= rst || !run || stop_air;
    end

    // Those registers follow `rst` a clock late, and no input may take a beat that the reset would lose.
{% for net, stop in {"s_axis_data": "transmitter", fec.from_encoder: "transmitter", "s_axis_estimates": "air", fec.from_decoder: "receiver"}.items() %}
    logic takes_{{ net }};
    assign {{ net }}_tready = takes_{{ net }} && !rst && !stop_{{ stop }};
{% endfor %}
    wire unused_users = ^{s_axis_data_tuser, s_axis_estimates_tuser, {{ fec.from_encoder }}_tuser, {{ fec.from_decoder }}_tuser, decoder_flags};

    // ======== Data -> information words, through the matchers
    logic [15:0] block_data;
    {{ vector(profile_w) }} block_profile;
    logic block_valid;
    logic block_ready;
{{ opening("isac_node_blocks", glue.blocks, "blocks") }}
        .clk, .rst(stop_transmitter), .profile,
        {{ stream("s_axis", "s_axis_data", "data last valid") }}, .s_axis_tready(takes_s_axis_data),
        .out_data(block_data), .out_profile(block_profile), .out_valid(block_valid), .out_ready(block_ready),
        .made_block(blocks_sent_event)
    );

    logic [15:0] match_data;
    {{ vector(profile_w) }} match_profile;
    logic match_last;
    logic [1:0] match_valid;
    logic letters_ready;
    wire unused_match = ^{match_data, match_profile, match_last, match_valid, letters_ready};
{% for suffix in matchers %}
    assign {to_match{{ suffix }}_tdata, to_match{{ suffix }}_tuser, to_match{{ suffix }}_tlast} = {match_data, match_profile, match_last};
    assign to_match{{ suffix }}_tvalid = match_valid[{{ loop.index0 }}];
    assign matched{{ suffix }}_tready = letters_ready;
    wire unused_matched{{ suffix }} = ^{matched{{ suffix }}_tuser, matched{{ suffix }}_tlast};
{{ block("matcher" ~ suffix, "stop_transmitter") }}
{% endfor %}

    logic [15:0] information_data;
    {{ vector(profile_w) }} information_profile;
    logic information_last;
    logic information_valid;
    logic information_ready;
{{ opening("isac_pas_information", glue.information, "information") }}
        .clk, .rst(stop_transmitter),
        .in_data(block_data), .in_profile(block_profile), .in_valid(block_valid), .in_ready(block_ready),
        .match_data, .match_profile, .match_last, .match_valid, .match_ready({{ of_both("to_match", "tready", "1'b0") }}),
{% if matchers %}
        .letters_data({{ letters("matched") }}), .letters_profile(matched_tuser[1+:{{ profile_w }}]),
{% else %}
        .letters_data(1'b0), .letters_profile({{ profile_w }}'b0),
{% endif %}
        .letters_valid({{ of_both("matched", "tvalid", "1'b1") }}), .letters_ready,
        .out_data(information_data), .out_profile(information_profile), .out_last(information_last),
        .out_valid(information_valid), .out_ready(information_ready)
    );

    // ======== Through the encoder -> labels
    logic [15:0] encoded_data;
    {{ vector(profile_w) }} encoded_tag;
    logic encoded_valid;
    logic encoded_ready;
    logic encoder_was_out_of_step;
    logic [1:0] unused_encoder_failures;
    assign encoder_faults_event = encoder_tlast_event || encoder_was_out_of_step;
{{ opening("isac_node_fec", glue.encoder, "encoder") }}
        .clk, .rst(stop_transmitter),
        .in_data(information_data), .in_tag(information_profile), .in_last(information_last),
        .in_valid(information_valid), .in_ready(information_ready),
        {{ stream("m_axis", fec.to_encoder, "data user last") }},
        {{ stream("m_axis", fec.to_encoder, "valid ready") }},
        {{ stream("s_axis", fec.from_encoder, "data last") }}, .s_axis_tuser(1'b0),
        .s_axis_tvalid({{ fec.from_encoder }}_tvalid), .s_axis_tready(takes_{{ fec.from_encoder }}),
        .out_data(encoded_data), .out_tag(encoded_tag), .out_failed(unused_encoder_failures[0]),
        .out_valid(encoded_valid), .out_ready(encoded_ready),
        .had_wrong_tlast(encoder_tlast_event), .was_out_of_step(encoder_was_out_of_step), .had_failed(unused_encoder_failures[1])
    );
{% if core.has_ldpc %}
{{ block("ldpc_encoder", "stop_transmitter") }}
{% endif %}

    {{ vector(glue.labels.LANES) }} standard_label;
    {{ vector(profile_w) }} standard_profile;
    logic standard_valid;
    logic standard_ready;
{{ opening("isac_pas_to_symbols", glue.labels, "labels") }}
        .clk, .rst(stop_transmitter),
        .in_data(encoded_data), .in_profile(encoded_tag), .in_valid(encoded_valid), .in_ready(encoded_ready),
        .out_data(standard_label), .out_profile(standard_profile), .out_valid(standard_valid), .out_ready(standard_ready)
    );

    // ======== Labels -> the DAC
    logic labels_are_idle;
{{ opening("isac_node_symbols", glue.symbols, "symbols") }}
        .clk, .rst(stop_transmitter), .idle_profile(profile),
        .in_label(standard_label), .in_profile(standard_profile), .in_valid(standard_valid), .in_ready(standard_ready),
        .m_axis_tuser({labels_are_idle, labels_tuser}),
        {{ stream("m_axis", "labels", "data last valid ready") }}
    );
{{ block("mapper", "stop_transmitter") }}

    // No tlast is wrong here, so the modulator's flag for that marks an idle symbol on its way to the DAC.
    // The mark waits here while the symbol's last label is in the mapper.
    logic was_idle;
    always_ff @(posedge clk) if (labels_tvalid && labels_tready && labels_tlast) was_idle <= labels_are_idle;
    assign {marked_points_tdata, marked_points_tlast, marked_points_tvalid} = {points_tdata, points_tlast, points_tvalid};
    assign marked_points_tuser = {1'b0, points_tlast && was_idle};
    assign points_tready = marked_points_tready;
    wire unused_points = ^points_tuser;
{{ block("modulator", "stop_transmitter") }}

    logic dac_began;
{{ opening("isac_node_dac", glue.dac, "dac") }}
        .clk, .rst(stop_transmitter), .mute,
        {{ stream("s_axis", "samples", "data user last") }},
        {{ stream("s_axis", "samples", "valid ready") }},
        .dac_strobe, .dac_data, .dac_first, .began(dac_began),
        .sent(symbols_sent_event), .sent_idle(symbols_idle_event), .ran_out(ran_out_event), .clipped(symbols_clipped_event), .had_gap(dac_gap_event)
    );

    // ======== The ADC -> subcarriers, each with the label that was sent on it. Nothing waits from here to the queues.
    logic plans;
    logic adc_at_rail;
    always_ff @(posedge clk) adc_planned <= plans && !stop_air;
    assign windows_tuser = '0;
    assign subcarriers_tready = 1'b1;
{{ opening("isac_node_adc", glue.adc, "adc") }}
        .clk, .rst(stop_air), .dac_began, .timing, .timing_now, .plans,
        .dac_strobe, .slipped(slipped_event), .adc_strobe, .adc_data, .at_rail(adc_at_rail),
        {{ stream("m_axis", "windows", "data last valid") }}
    );
{{ block("front_end", "stop_air") }}

    {{ vector(glue.listen.SUBCARRIER_W) }} subcarrier;
    logic [1:0] subcarrier_flags;
    logic sent_was_idle;
    assign overdriven_event = adc_at_rail || (sent_tvalid && subcarrier_flags[1]);
{{ opening("isac_node_sent", glue.sent, "sent") }}
        .clk, .rst(stop_air),
        .sent_data({labels_are_idle, labels_tuser, labels_tdata}), .sent_valid(labels_tvalid && labels_tready),
        .in_data({subcarriers_tuser, subcarriers_tlast, subcarriers_tdata}), .in_valid(subcarriers_tvalid),
        .out_sent({sent_was_idle, sent_tuser, sent_tdata}), .out_data({subcarrier_flags, sent_tlast, subcarrier}),
        .out_valid(sent_tvalid)
    );

    // ======== Subcarriers -> LLRs
    {{ vector(glue.estimates.WIDTH) }} estimate;
{{ opening("isac_node_estimates", glue.estimates, "estimates") }}
        .clk, .rst(stop_air),
        .s_axis_tdata(s_axis_estimates_tdata[{{ glue.estimates.WIDTH - 1 }}:0]), .s_axis_tlast(s_axis_estimates_tlast),
        .s_axis_tvalid(s_axis_estimates_tvalid), .s_axis_tready(takes_s_axis_estimates),
        .wrong_tlast(estimates_length_event), .plans, .reads(sent_tvalid), .read_last(sent_tlast), .estimate_s2(estimate)
    );

    {{ vector(glue.listen.LLRS_W) }} queued_data;
    {{ vector(tag_w) }} queued_tag;
    logic unused_queued_last;
    logic queued_valid;
    logic queued_ready;
    assign heard_tuser = '0;
    assign llrs_tready = 1'b1;
{{ opening("isac_node_listen", glue.listen, "listen") }}
        .clk, .rst(stop_receiver), .far_end, .far_profile,
        .subcarrier_s0(subcarrier), .was_idle_s0(sent_was_idle), .sent_profile_s0(sent_tuser), .valid_s0(sent_tvalid),
        .estimate_s2(estimate),
        {{ stream("m_axis_estimates", "estimates", "data user") }},
        {{ stream("m_axis_estimates", "estimates", "last valid") }},
        {{ stream("m_axis", "heard", "data last valid ready") }},
        {{ stream("s_axis", "llrs", "data last valid") }},
        .out_data(queued_data), .out_tag(queued_tag), .out_last(unused_queued_last),
        .out_valid(queued_valid), .out_ready(queued_ready), .dropped(blocks_dropped_event)
    );
{{ block("channel_inverter", "stop_receiver", {"noise": "{noise, %d'b0}" % core.noise_shift if core.noise_shift else "noise"}) }}
{{ block("equalizer", "stop_receiver") }}
{{ block("demapper", "stop_receiver") }}

    // ======== LLRs -> through the decoder
    {{ vector(glue.decoder.OUT_W) }} code_word_data;
    {{ vector(tag_w) }} code_word_tag;
    logic code_word_last;
    logic code_word_valid;
    logic code_word_ready;
{{ opening("isac_pas_llrs", glue.llrs, "llrs") }}
        .clk, .rst(stop_receiver),
        .in_data(queued_data), .in_tag(queued_tag), .in_valid(queued_valid), .in_ready(queued_ready),
        .out_data(code_word_data), .out_tag(code_word_tag), .out_last(code_word_last),
        .out_valid(code_word_valid), .out_ready(code_word_ready)
    );

    logic [15:0] decoded_data;
    {{ vector(tag_w) }} decoded_tag;
    logic decoded_failed;
    logic decoded_valid;
    logic decoded_ready;
    logic unused_out_of_step;  // noise causes that too. The checksum tells which seeds to trust
{{ opening("isac_node_fec", glue.decoder, "decoder") }}
        .clk, .rst(stop_receiver),
        .in_data(code_word_data), .in_tag(code_word_tag), .in_last(code_word_last),
        .in_valid(code_word_valid), .in_ready(code_word_ready),
        {{ stream("m_axis", fec.to_decoder, "data user last") }},
        {{ stream("m_axis", fec.to_decoder, "valid ready") }},
        {{ stream("s_axis", fec.from_decoder, "data last") }},
        .s_axis_tuser({{ "" if core.has_ldpc else "decoder_flags && " }}{{ fec.from_decoder }}_tuser[0]),
        .s_axis_tvalid({{ fec.from_decoder }}_tvalid), .s_axis_tready(takes_{{ fec.from_decoder }}),
        .out_data(decoded_data), .out_tag(decoded_tag), .out_failed(decoded_failed),
        .out_valid(decoded_valid), .out_ready(decoded_ready),
        .had_wrong_tlast(decoder_faults_event), .was_out_of_step(unused_out_of_step), .had_failed(decoder_failures_event)
    );
{% if core.has_ldpc %}
{{ block("ldpc_decoder", "stop_receiver") }}
{% endif %}

    // ======== Information words -> data, through the dematchers
    {{ vector(letters_w) }} dematch_letters;
    {{ vector(profile_w) }} dematch_profile;
    logic dematch_last;
    logic [1:0] dematch_valid;
    logic [1:0] dematched_ready;
    wire unused_dematch = ^{dematch_letters, dematch_profile, dematch_last, dematch_valid, dematched_ready};
{% if matchers %}
    assign {{ letters("to_dematch") }} = dematch_letters;
{% endif %}
{% for suffix in matchers %}
    assign {to_dematch{{ suffix }}_tuser, to_dematch{{ suffix }}_tlast} = {dematch_profile, dematch_last};
    assign to_dematch{{ suffix }}_tvalid = dematch_valid[{{ loop.index0 }}];
    assign dematched{{ suffix }}_tready = dematched_ready[{{ loop.index0 }}];
    wire unused_dematched{{ suffix }} = ^dematched{{ suffix }}_tuser;
{{ block("dematcher" ~ suffix, "stop_receiver") }}
{% endfor %}

    logic [15:0] scrambled_data;
    {{ vector(tag_w) }} scrambled_tag;
    logic scrambled_failed;
    logic scrambled_is_bad;
    logic scrambled_last;
    logic scrambled_valid;
    logic scrambled_ready;
{{ opening("isac_pas_data", glue.data, "data") }}
        .clk, .rst(stop_receiver),
        .in_data(decoded_data), .in_tag({decoded_failed, decoded_tag}), .in_valid(decoded_valid), .in_ready(decoded_ready),
        .letters_data(dematch_letters), .letters_profile(dematch_profile), .letters_last(dematch_last),
        .letters_valid(dematch_valid), .letters_ready({{ of_both("to_dematch", "tready", "1'b1") }}),
        .matched_data({{ of_both("dematched", "tdata", "16'b0") }}),
        .matched_is_bad({{ of_both("dematched", "tuser[0]", "1'b0") }}),
        .matched_last({{ of_both("dematched", "tlast", "1'b0") }}),
        .matched_valid({{ of_both("dematched", "tvalid", "1'b0") }}), .matched_ready(dematched_ready),
        .out_data(scrambled_data), .out_tag({scrambled_failed, scrambled_tag}), .out_is_bad(scrambled_is_bad),
        .out_last(scrambled_last), .out_valid(scrambled_valid), .out_ready(scrambled_ready)
    );

{% if core.has_ldpc %}
    // Our decoder also flags a frame that became right in its last iteration, so the checksum alone decides.
    wire is_given_up = 1'b0;
    wire unused_failed = scrambled_failed;
{% else %}
    wire is_given_up = scrambled_failed && scrambled_last;
{% endif %}
{{ opening("isac_node_data", glue.descrambler, "descrambler") }}
        .clk, .rst(stop_receiver),
        .in_data(scrambled_data), .in_tag(scrambled_tag), .in_is_bad(scrambled_is_bad || is_given_up),
        .in_last(scrambled_last), .in_valid(scrambled_valid), .in_ready(scrambled_ready),
        {{ stream("m_axis", "m_axis_data", "data user last") }},
        {{ stream("m_axis", "m_axis_data", "valid ready") }},
        .gave_block(blocks_received_event), .gave_bad_block(blocks_bad_event), .had_break(sequence_breaks_event)
    );

    // ======== Subcarriers and labels -> targets
    assign weights_tready = 1'b1;
{{ block("reference", "stop_radar") }}

    {{ vector(glue.echo.WEIGHT_W) }} queued_weight;
    assign {echo_weights_tlast, echo_weights_tvalid} = {echo_tlast, echo_tvalid};
{% set weights = core.inner_nets.weights %}
{% if weights.selector %}
    wire [{{ glue.echo.WEIGHT_W - 1 }}:0] weight = {weights_tuser[isac_pkg::FLAG_W+:{{ profile_w }}], weights_tdata};
    assign echo_weights_tuser = {queued_weight[{{ weights.width }}+:{{ profile_w }}], 2'b0};
{% else %}
    wire [{{ weights.width - 1 }}:0] weight = weights_tdata;
    assign echo_weights_tuser = '0;
{% endif %}
    assign echo_weights_tdata = queued_weight[0+:{{ weights.width }}];
{{ opening("isac_node_echo", glue.echo, "echo") }}
        .clk, .rst(stop_radar), .in_data(subcarrier), .in_flags(subcarrier_flags), .in_last(sent_tlast),
        .weight_data(weight), .weight_valid(weights_tvalid),
        .out_data(echo_tdata), .out_weight(queued_weight), .out_flags(echo_tuser), .out_last(echo_tlast),
        .out_valid(echo_tvalid), .out_ready(echo_tready), .dropped(echoes_dropped_event)
    );
{% for name in core.listing %}
{{ block(name, "stop_radar", {"factor": "cfar_factor", "edge_factor": "cfar_edge_factor", "scale": "cfar_factor"}) }}
{% endfor %}

    assign records_tready = 1'b1;
{{ opening("isac_node_lists", glue.lists, "lists") }}
        .clk, .rst(stop_radar),
        {{ stream("s_axis", "records", "data user last valid") }},
        .m_axis_tdata(m_axis_targets_tdata[{{ glue.lists.WIDTH - 1 }}:0]), {{ stream("m_axis", "m_axis_targets", "user last") }},
        {{ stream("m_axis", "m_axis_targets", "valid ready") }},
        .gave_list(lists_given_event), .dropped(lists_dropped_event)
    );

    // These blocks are always ready when a beat comes, and these marks say nothing new.
    wire unused_readies = ^{windows_tready, estimates_tready, sent_tready, echo_weights_tready};
    wire unused_marks = ^{llrs_tuser, weights_tuser, weights_tlast, cfar_edge_factor};
endmodule
