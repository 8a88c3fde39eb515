# A lab in Zürich.
name: pair
topology:
  defaults:
    kind: nokia_srlinux
  groups:
    clients: {kind: linux, image: alpine}
  nodes:
    leaf:
    spine: {type: ixr-d3l}
    client1: &client {group: clients}
    client2: *client
  links:
    - endpoints: ["client1:eth1", "leaf:e1-1"]
    - endpoints: ["client2:eth1", "leaf:e1-2"]
    - type: veth
      endpoints:
        - {node: leaf, interface: e1-49}
        - {node: spine, interface: e1-1}
