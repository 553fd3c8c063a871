from httpkit.faults import survive_faults


def test_a_batch_survives_the_death_of_each_kind_of_process(own_nats):
    own_nats.start()
    survive_faults([own_nats], jobs=100, seed=1, lease=1)
