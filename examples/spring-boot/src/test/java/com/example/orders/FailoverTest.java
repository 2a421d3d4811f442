package com.example.orders;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.testcluster.TestCluster;
import dev.warren.testcluster.TestNode;
import dev.warren.testcluster.WarrenTest;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.amqp.rabbit.core.RabbitTemplate;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.annotation.DirtiesContext;
import org.springframework.test.context.DynamicPropertyRegistry;
import org.springframework.test.context.DynamicPropertySource;

@WarrenTest(nodes = 3, definitions = "orders.json")
@SpringBootTest(properties = "spring.rabbitmq.address-shuffle-mode=none")
@DirtiesContext
class FailoverTest {
  private static TestCluster cluster;

  @Autowired RabbitTemplate rabbit;

  @BeforeAll
  static void remember(TestCluster started) {
    cluster = started;
  }

  @DynamicPropertySource
  static void connectToAnyNode(DynamicPropertyRegistry properties) {
    properties.add(
        "spring.rabbitmq.addresses",
        () -> cluster.nodes().stream().map(TestNode::amqpUri).collect(Collectors.joining(",")));
  }

  @Test
  void billingCarriesOnWhenItsNodeDies() {
    cluster.node(1).kill();
    cluster.awaitServing();

    rabbit.convertAndSend("orders", "order.created.eu", "order 3");

    assertThat(rabbit.receiveAndConvert("invoices", 30_000)).isEqualTo("invoice for order 3");
  }
}
