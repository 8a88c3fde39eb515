"""Cabling tables, and the ports of edges."""

from itertools import permutations

import pytest

from tests.readers.support import attributes, cables, edge_attributes, edges, read, sketch, warns
from tests.support import refusal

ROWS = [["leaf", "e1", "spine", "1/3"], ["leaf", "e2", "top", "7"]]
CABLES = "leaf:e1 spine:1/3, leaf:e2 top:7"
HEADER = "A,A port,B,B port"


def table(header, order=range(4)):
    return "".join(",".join(row[at] for at in order) + "\n" for row in [header.split(","), *ROWS])


@pytest.mark.parametrize(
    "header",
    [
        "a_device,a_port,b_device,b_port",
        "A-End Hostname,A-End Interface,Z-End Hostname,Z-End Interface",
        "Device A,Termination A,Device B,Termination B",
        "side_a_device,side_a_name,side_b_device,side_b_name",
        "local_device,local_port,remote_device,remote_port",
        "StartDevice,StartPort,EndDevice,EndPort",
        "srcdevice,srcport,dstdevice,dstport",
        "Source,Src Port #,Destination,Dest Port #",
        "Switch 1,Port 1,Switch 2,Port 2",
        "Device,Port,Peer Device,Peer Port",
        "termination_a_device,termination_a_name,termination_b_device,termination_b_name",
        "Source Node Description,Source Port,Peer Node Description,Peer Port",
        "NodeGuid1,PortNum1,NodeGuid2,PortNum2",
        "tail,tail_port,head,head_port",
    ],
)
def test_the_ends_are_found_in_any_order_of_the_columns(header):
    for order in permutations(range(4)):
        graph = read(table(header, order), "cables.csv")
        assert cables(graph) == CABLES and not graph.template.directed and warns(graph)


@pytest.mark.parametrize(
    "header",
    [
        "Source,Port,Destination,Port",
        "Device,Port,Device,Port",
        "Device,Port,Device.1,Port.1",
        "Leaf,Leaf Port,Spine,Spine Port",
        "Server,Server Port,Switch,Switch Port",
        "Server,NIC,Switch,Port",
        "Host,HCA,Switch,Port",
        "Hostname,Local Interface,Neighbor,Neighbor Port",
    ],
)
def test_where_no_word_names_a_side_the_first_device_is_the_tail(header):
    for order in ((0, 1, 2, 3), (1, 0, 3, 2), (0, 2, 1, 3)):
        assert cables(read(table(header, order))) == CABLES


@pytest.mark.parametrize(
    "header",
    [
        "Name,HCA/Port,Name,Port",
        "Leaf,Port,Spine,Port",
        "Gerät A,Port A,Gerät B,Port B",
        "Switch,Port,Connected To,Remote Port",
    ],
)
def test_where_no_word_names_a_device_it_stands_before_its_port(header):
    assert cables(read(table(header))) == CABLES


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        (
            "A rack,A,A port,A port type,B rack,B,B port,B port type\nr,a,1,x,s,b,2,y\n",
            "a:1 b:2",
            [],
        ),
        ("Source,,,Target\nRack,Device,Port,Rack,Device,Port\nr,a,1,s,b,2\n", "a:1 b:2", ["title"]),
        ("A,A port,Panel,Panel port,B,B port\na,1,p,5,b,2\n", "a:1 b:2", ["past `Panel`"]),
        (f"{HEADER}\na,1,b,1\n{HEADER}\na,2,b,2\n", "a:1 b:1, a:2 b:2", ["repeats"]),
        (f"{HEADER}\nRack 1\na,1,b,1\na,2,,\na,3,-,-\n", "a:1 b:1", ["3 such rows"]),
        (f"{HEADER}\na,1,b,2\nb,2,a,1\n", "a:1 b:2", ["listed again"]),
        (f"{HEADER}\na,1,b,1\na,1,c,1\n", "a:1 b:1, a:1 c:1", ["has a cable already"]),
        (f"{HEADER}\na,,b,\na,,b,\n", "a:? b:?, a:? b:?", []),
        (f"# {HEADER}\na,1,b,2\n", "a:1 b:2", []),
        ("From,Slot,Port,To,Port\na,x,1,s,1\na,y,1,s,2\n", "a:1 s:1, a:1 s:2", []),
        ("A,A slot,A port,B,B slot,B port\na,1,1,b,1,1\na,2,1,b,2,1\n", "a:1 b:1, a:1 b:1", []),
        ("Host,Tray,Port,Host,Tray,Port\na,1,1,b,2,1\nb,2,1,a,1,1\n", "a:1 b:1", ["again"]),
        ("Server,NIC,NIC Port,Switch,Switch Port\na,x,1,s,1\na,y,1,s,2\n", "a:1 s:1, a:1 s:2", []),
        ("Host,HCA,Port,Switch,Port\na,x,1,s,1\na,y,1,s,1\n", "a:1 s:1, a:1 s:1", ["already"]),
        ("Device,Port,Module,Peer,Peer Port\na,1,SR4,b,2\nb,2,SR4,a,1\n", "a:1 b:2", ["again"]),
        (f"{HEADER}\na,N/A,b,TBD\na,N/A,b,TBD\n", "a:? b:?, a:? b:?", []),
        (f"{HEADER}\na,1,spare,1\na,2,SPARE,\na,3,TBD,TBD\n", "a:1 spare:1", ["2 such rows"]),
        (f'{HEADER}\na,1,b,1\n"""",2,b,2\n', "a:1 b:1", ["two devices"]),
        (f"{HEADER}\na,1.0,b,1.1\na,,b,2.0\n", "a:1 b:1.1, a:? b:2.0", []),
        (f"{HEADER}\na,1-4,b,e1/5-8\na,5-6,b,9\n", "a:1-4 b:e1/5-8, a:5-6 b:9", ["several"]),
        (f"{HEADER}\na,e1-4,b,e1-4\n", "a:e1-4 b:e1-4", []),
        (f"{HEADER}\na,3-Jan,b,1\n", "a:3-Jan b:1", ["a date"]),
        (f"{HEADER}\na,1,b,1\nHost,NIC,Switch,Port\na,2,b,2\n", "a:1 b:1, a:2 b:2", ["repeats"]),
        ("From,,To,\nNode,Port,Node,Port\na,,b,\n" * 2, "a:? b:?, a:? b:?", ["title", "2 such"]),
        (f"From:,Hall 1,To:,Hall 2\n{HEADER}\na,1,b,2\n", "a:1 b:2", ["title"]),
        ("Note:,text\n" * 30 + f"{HEADER}\na,1,b,2\n", "a:1 b:2", ["30 such lines"]),
        (f"Cable,{HEADER}\n#1,a,1,b,2\n", "", ["a comment"]),
    ],
)
def test_sheets_as_people_keep_them(text, expected, warnings):
    graph = read(text, "cables.csv")
    assert cables(graph) == expected and warns(graph, *warnings)


@pytest.mark.parametrize(
    "text",
    [
        "from_port,to_port,ship,weight\na,b,x,1\n",
        "source,target,port,protocol\na,b,80,tcp\n",
        "src_addr,src_port,dst_addr,dst_port\na,1,b,2\n",
        "from city,from port,to city,to port\na,x,b,y\n",
        "from,quay,to,pier\nKiel,Kiel Port,Oslo,Oslo Port\n",
        "main,int,parse,int\nparse,int,next,char\n",
        "src_ip,src_port,dst_ip,dst_port\na,1,b,2\n",
        "switch1,port1,switch2,port2\nswitch1,port2,switch3,port1\n",
    ],
)
def test_what_is_no_cabling_table(text):
    assert read(text).template.directed
    assert "device and a port" in refusal(read, text, format="cables").message


def test_racks_are_not_taken_for_the_ends_of_a_table_without_ports():
    assert sketch(read("From Rack,From Device,To Rack,To Device\nr,a,s,b\n")) == "a>b"


def test_the_other_columns():
    graph = read("Rack,From,Port,From kind,Rack,To,Port,To kind,Speed\nr,a,1,host,s,b,2,switch,25G")
    assert sketch(graph) == "a-b:25"
    assert attributes(graph) == {"a": {"kind": "host"}, "b": {"kind": "switch"}}
    (values,) = edge_attributes(graph)
    assert values == {"tail_rack": "r", "tail_port": 1, "head_rack": "s", "head_port": 2}


def test_a_header_of_two_rows_has_the_names_of_both():
    graph = read("Source,,Target,,Speed\nDevice,Port,Device,Port,\na,1,b,2,25G\n")
    assert sketch(graph) == "a-b:25"


def test_a_further_header_with_other_columns_is_refused():
    error = refusal(read, f"{HEADER}\na,1,b,1\n\nA port,A,B port,B\n2,a,2,b\n")
    assert error.line == 4 and "elsewhere than line 1" in error.message


@pytest.mark.parametrize(
    ("word", "cells", "kinds"),
    [
        ("Type", "Server,Switch", ["host", "switch"]),
        ("Kind", "Host,Spine", ["host", "Spine"]),
        ("Type", "host,dcim.interface", [None, None]),
    ],
)
def test_what_tells_hosts_from_switches(word, cells, kinds):
    graph = read(f"{HEADER},A-{word},B-{word}\na,1,b,2,{cells}\n")
    assert [values.get("kind") for values in attributes(graph).values()] == kinds


def test_a_device_has_one_kind():
    error = refusal(read, f"{HEADER},A kind,B kind\na,1,b,1,host,switch\nb,2,c,1,host,host\n")
    assert error.line == 2 and "`b` has another kind" in error.message


def test_a_cable_that_is_listed_again_has_the_first_speed_that_is_given():
    graph = read(f"{HEADER},Speed\na,1,b,2,\nb,2,a,1,100\na,1,b,2,400\n")
    assert sketch(graph) == "a-b:100" and warns(graph, "again", "another `Speed`")


@pytest.mark.parametrize(
    ("first", "second", "is_doubted"),
    [
        ("leaf1", "LEAF1", True),
        ("leaf1", "leaf1\u200b", True),
        ("leaf 1", "leaf\xa01", True),
        ("leaf1", "leaf1.example.com", True),
        ("leaf1.east.example.com", "leaf1.west.example.com", False),
        ("10.0.0.1", "10.0.0.2", False),
    ],
)
def test_a_device_that_seems_to_be_spelt_in_two_ways(first, second, is_doubted):
    graph = read(f"{HEADER}\n{first},1,s,1\n{second},2,s,2\n")
    assert len(attributes(graph)) == 3 and warns(graph, *["two nodes"] * is_doubted)


def test_the_users_word_prevails():
    assert cables(read(table(HEADER), ends="B,A")) == "spine:1/3 leaf:e1, top:7 leaf:e2"
    both_ways = read(f"{HEADER}\na,1,b,2\nb,2,a,1\n", directed=True)
    assert sketch(both_ways) == "a>b b>a"


def test_cells_with_a_device_and_a_port():
    text = "from,to\nleaf:e1,spine:1/3\nleaf:e2,top:7\n"
    assert len(edges(read(text))) == 2 and warns(read(text), "--port-separator ':'")
    graph = read(text, port_separator=":")
    assert cables(graph) == CABLES and not graph.template.directed and warns(graph)
    assert cables(read("a/Gi0/1 b\n", port_separator="/")) == "a:Gi0/1 b:?"
    assert warns(read("a b\n", port_separator=":"), "no end")
    for names in ("GO:1 GO:2\nGO:2 GO:3\nGO:3 GO:1\n", "http://a http://b\n", "a:b:c:d e:f:0:1\n"):
        assert warns(read(names))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('graph G { "a":"swp1" -- "b":"swp2" }', "a:swp1 b:swp2"),
        ("graph { a:1:n -- b:sw -- c:x }", "a:1 b:?, b:? c:x"),
        ('graph { a -- b [tailport="p:e", headport=q] }', "a:p b:q"),
        ("strict graph { a -- b; b:2 -- a:1 }", "a:1 b:2"),
    ],
)
def test_ports_in_dot(text, expected):
    assert cables(read(text)) == expected


def test_an_edge_that_becomes_two_has_its_ports_at_the_right_ends():
    graph = read(f"{HEADER},Type\na,1,b,2,Undirected\nb,3,c,4,Directed\n")
    assert cables(graph) == "a:1 b:2, b:3 c:4, b:2 a:1"
